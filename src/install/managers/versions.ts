/** What the version schemes of all managers share. */

/** Negative if `a` is the lower, positive if `b` is. A missing number counts as 0. */
export function compareNumbers(a: readonly number[], b: readonly number[]): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const [left, right] = [a[index] ?? 0, b[index] ?? 0];
    if (left !== right) return left < right ? -1 : 1;
  }
  return 0;
}

/** Whether a version starts with these numbers, as 1.2.3 does with 1.2. */
export function startsWith(numbers: readonly number[], start: readonly number[]): boolean {
  return compareNumbers(numbers.slice(0, start.length), start) === 0;
}

/** Whether the result of a comparison is what the operator asks for. Any that is not named here asks for equality. */
export function orderFits(operator: string, order: number): boolean {
  switch (operator) {
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    case "!=":
      return order !== 0;
    default:
      return order === 0;
  }
}
