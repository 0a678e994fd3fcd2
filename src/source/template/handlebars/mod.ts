/** The part of the dialect that is loaded only for a manifest that uses it. */
export { render, trace } from "./render.ts";
export { rewrite } from "./rewrite.ts";
