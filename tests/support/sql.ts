import pg from "pg";

/** Runs SQL on a farm's database, and gives the rows of a single statement. */
export async function query(farm, text, values) {
  const client = new pg.Client(farm.env.DATABASE_URL);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}
