/** Pipelines that use each function of Go and of sprig. In the file, ` ;; ` or a line end stands between two. */
export function sprigCases() {
  return Deno.readTextFileSync(`${import.meta.dirname}/sprig_cases.txt`).trim().split(/ ;; |\n/);
}
