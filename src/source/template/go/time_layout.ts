/** Go's layouts, which show how Mon Jan 2 15:04:05 MST 2006 would be written. */

type Time = Temporal.ZonedDateTime;

const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

const PART =
  /January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|002|0[1-6]|15|_2(?!006)|[1-5]|PM|pm|[-Z]07(?::?00)?|[.,](?:0+|9+)(?!\d)/g;

const padded = (value: number, digits = 2): string => String(value).padStart(digits, "0");

function zoneName(time: Time): string {
  // Each of these knows the short names of its own region only.
  const names = ["en-US", "en-GB", "en-AU", "en-IN"].values().map((locale) =>
    time.toLocaleString(locale, { timeZoneName: "short" }).split(" ").at(-1)!
  );
  return names.find((name) => /^[A-Z]+$/.test(name)) ?? time.offset.replace(/:00$|:/, "");
}

const WRITERS: Readonly<Record<string, (time: Time) => string | number>> = {
  January: ({ month }) => MONTHS[month - 1]!,
  Jan: ({ month }) => MONTHS[month - 1]!.slice(0, 3),
  Monday: ({ dayOfWeek }) => DAYS[dayOfWeek - 1]!,
  Mon: ({ dayOfWeek }) => DAYS[dayOfWeek - 1]!.slice(0, 3),
  MST: zoneName,
  2006: ({ year }) => padded(year, 4),
  "06": ({ year }) => padded(year % 100),
  "002": ({ dayOfYear }) => padded(dayOfYear, 3),
  _2: ({ day }) => String(day).padStart(2),
  15: ({ hour }) => padded(hour),
  1: ({ month }) => month,
  2: ({ day }) => day,
  3: ({ hour }) => hour % 12 || 12,
  4: ({ minute }) => minute,
  5: ({ second }) => second,
  PM: ({ hour }) => hour < 12 ? "AM" : "PM",
  pm: ({ hour }) => hour < 12 ? "am" : "pm",
};

function written(part: string, time: Time): string {
  if (WRITERS[part]) return String(WRITERS[part](time));
  if (part[0] === "0") return written(part[1]!, time).padStart(2, "0");
  if (part[0] === "Z" && time.offsetNanoseconds === 0) return "Z";
  if (/^[-Z]/.test(part)) {
    return (part.includes(":") ? time.offset : time.offset.replace(":", "")).slice(0, part.length);
  }
  const digits = [time.millisecond, time.microsecond, time.nanosecond].map((value) => padded(value, 3)).join(
    "",
  );
  const fraction = part[0] + digits.slice(0, part.length - 1);
  return part[1] === "9" ? fraction.replace(/[.,]?0*$/, "") : fraction;
}

export function formatTime(layout: string, time: Time): string {
  return layout.replace(PART, (part) => written(part, time));
}

function patternFor(part: string): string {
  if (/^[-Z]/.test(part)) return String.raw`Z|[+-]\d\d(?::?\d\d)?`;
  if (/^[.,]/.test(part)) return String.raw`(?:[.,]\d+)?`;
  if (/^[A-Za-z]/.test(part)) return "[A-Za-z]+";
  return /^0|2006/.test(part) ? `\\d{${part.length}}` : String.raw` ?\d\d?`;
}

/** Undefined if the text does not fit the layout. */
export function parseTime(layout: string, text: string, zone: string): Time | undefined {
  const parts = layout.match(PART) ?? [];
  const pattern = layout.split(PART).map((between, index) =>
    RegExp.escape(between) + (parts[index] ? `(${patternFor(parts[index])})` : "")
  );
  const match = new RegExp(`^${pattern.join("")}$`).exec(text);
  if (!match) return undefined;
  const found = (name: RegExp): string | undefined =>
    match.slice(1)[parts.findIndex((part) => name.test(part))];
  const number = (name: RegExp, usual: number): number => Number(found(name) ?? usual);
  const [monthName, shortYear, half] = [found(/^Jan/), found(/^06/), found(/^pm/i)];
  const hour = number(/^(15|0?3)$/, 0);
  const nanoseconds = (found(/^[.,]/) ?? "").slice(1).padEnd(9, "0");
  try {
    return Temporal.ZonedDateTime.from({
      year: shortYear ? Number(shortYear) + (Number(shortYear) < 69 ? 2000 : 1900) : number(/^2006/, 0),
      month: monthName ? MONTHS.findIndex((name) => name.startsWith(monthName)) + 1 : number(/^0?1$/, 1),
      day: number(/^[0_]?2$/, 1),
      hour: half ? hour % 12 + (/^p/i.test(half) ? 12 : 0) : hour,
      minute: number(/^0?4$/, 0),
      second: number(/^0?5$/, 0),
      timeZone: found(/^[-Z]/)?.replace("Z", "UTC") ?? (found(/^MST/) === "UTC" ? "UTC" : zone),
    }, { overflow: "reject" }).add({ nanoseconds: Number(nanoseconds.slice(0, 9)) });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
