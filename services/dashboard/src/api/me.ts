import type { Token } from "@framefarm/contracts/jobs";
import { createContext, useContext } from "react";

export type Me = Pick<Token, "id" | "name" | "role">;

export const MeContext = createContext<Me>({ id: "", name: "", role: "viewer" });

/** Who is signed in. The API enforces roles; pages only hide what it would refuse. */
export function useMe(): Me & { readonly maySubmit: boolean; readonly isAdmin: boolean } {
  const me = useContext(MeContext);
  return { ...me, maySubmit: me.role === "admin" || me.role === "submitter", isAdmin: me.role === "admin" };
}
