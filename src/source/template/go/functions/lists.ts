/** Functions of lists. None changes the list that it is given. */
import { checkItems } from "../../budget.ts";
import { byBytes, checkRange, isList, isNil, isSame, isTrue, sliceBytes, type Value } from "../values.ts";
import { anything, type Functions, int, list, takes, takesMore } from "./function.ts";
import { toInt } from "./math.ts";
import { textOf } from "../format.ts";
import { itemTexts } from "./strings.ts";

function has(items: readonly Value[], wanted: Value): boolean {
  return items.some((item) => isSame(item, wanted));
}

/** sprig's takes the place of the built-in one, and only that cuts strings. This does both. */
function slice(bounds: readonly Value[], whole: Value): Value {
  const [start = 0, end] = bounds.map((bound) => Number(toInt(bound)));
  if (typeof whole === "string") return sliceBytes(whole, start, end);
  const items = list(whole);
  if (items.length === 0) return null;
  checkRange(start, end ?? items.length, items.length);
  return items.slice(start, end);
}

const make = takesMore([], anything, (items) => items);
const append = takes([list, anything], (items, item) => [...items, item]);

export const LISTS: Functions = {
  list: make,
  tuple: make,
  append,
  push: append,
  prepend: takes([list, anything], (items, item) => [item, ...items]),
  concat: takesMore([], list, (lists) => {
    checkItems(lists.reduce((sum, { length }) => sum + length, 0));
    return lists.flatMap((items) => items);
  }),
  first: takes([list], (items) => items[0]),
  last: takes([list], (items) => items.at(-1)),
  rest: takes([list], (items) => items.slice(1)),
  initial: takes([list], (items) => items.slice(0, -1)),
  reverse: takes([list], (items) => items.toReversed()),
  compact: takes([list], (items) => items.filter(isTrue)),
  uniq: takes(
    [list],
    (items) => items.filter((item, index) => items.findIndex((other) => isSame(item, other)) === index),
  ),
  without: takesMore([list], anything, (unwanted, items) => items.filter((item) => !has(unwanted, item))),
  has: takes([anything, anything], (item, items) => !isNil(items) && has(list(items), item)),
  slice: takesMore([anything], anything, slice),
  chunk: takes([int, list], (size, items) => {
    if (size < 1) throw new Error("the size must be at least 1");
    const length = Math.ceil(items.length / size);
    return Array.from({ length }, (_, index) => items.slice(index * size, (index + 1) * size));
  }),
  sortAlpha: takes([anything], (items) => isList(items) ? itemTexts(items).sort(byBytes) : [textOf(items)]),
};
