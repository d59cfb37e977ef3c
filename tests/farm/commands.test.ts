import { afterAll, beforeAll } from "vitest";
import { startSimulatedFarm } from "../support/simulated.ts";
import { testUploads } from "./uploads.ts";

let farm;
beforeAll(async () => {
  farm = await startSimulatedFarm();
});
afterAll(() => farm?.stop());

testUploads(() => farm);
