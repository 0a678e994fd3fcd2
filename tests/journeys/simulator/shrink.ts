/** Drops steps, first in large pieces and then one by one, for as long as `stillFails` holds for the rest. */
export async function shrink(steps, stillFails) {
  let size = Math.ceil(steps.length / 2);
  while (size > 0) {
    const lengthBefore = steps.length;
    // From the end, since later steps depend on earlier ones.
    for (let end = steps.length; end > 0; end -= size) {
      const rest = [...steps.slice(0, Math.max(0, end - size)), ...steps.slice(end)];
      if (await stillFails(rest)) steps = rest;
    }
    if (size > 1 || steps.length === lengthBefore) size = Math.floor(size / 2);
  }
  return steps;
}
