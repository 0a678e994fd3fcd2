/** Functions of dates and times. */
import { formatTime, parseTime } from "../time_layout.ts";
import { isInteger, Struct, type Value } from "../values.ts";
import { anything, type Functions, string, takes, wrongType } from "./function.ts";

class Time extends Struct {
  readonly typeName = "time.Time";

  constructor(readonly at: Temporal.ZonedDateTime) {
    super();
  }

  get seconds(): number {
    return Math.floor(this.at.epochMilliseconds / 1000);
  }

  member(name: string): ((args: readonly Value[]) => Value) | undefined {
    const { at } = this;
    if (name === "Format") return takes([string], (layout) => formatTime(layout, at));
    const value = new Map<string, Value>(Object.entries({
      Year: at.year,
      Month: formatTime("January", at),
      Day: at.day,
      YearDay: at.dayOfYear,
      Weekday: formatTime("Monday", at),
      Hour: at.hour,
      Minute: at.minute,
      Second: at.second,
      Unix: this.seconds,
      UTC: new Time(at.withTimeZone("UTC")),
      Local: new Time(at.withTimeZone(Temporal.Now.timeZoneId())),
    })).get(name);
    return value === undefined ? undefined : takes([], () => value);
  }

  toString(): string {
    return formatTime("2006-01-02 15:04:05.999999999 -0700 MST", this.at);
  }
}

function time(value: Value): Time {
  return value instanceof Time ? value : wrongType("a time", value);
}

/** As in sprig, a number counts seconds, anything else is now, and a zone that is not known is UTC. */
function dateInZone(layout: string, when: Value, zone: string): string {
  let instant = when instanceof Time ? when.at.toInstant() : Temporal.Now.instant();
  if (isInteger(when)) instant = Temporal.Instant.fromEpochMilliseconds(Number(when) * 1000);
  let zoned: Temporal.ZonedDateTime;
  try {
    zoned = instant.toZonedDateTimeISO(zone === "Local" ? Temporal.Now.timeZoneId() : zone);
  } catch {
    zoned = instant.toZonedDateTimeISO("UTC");
  }
  return formatTime(layout, zoned);
}

const NANOSECONDS: Readonly<Record<string, number>> = { ns: 1, us: 1e3, ms: 1e6, s: 1e9, m: 6e10, h: 36e11 };

/** Undefined if `duration` is not one, such as `-1h30m`. */
function moved(duration: string, { at }: Time): Time | undefined {
  const parts = [...duration.matchAll(/(?:^[+-])?(\d+(?:\.\d*)?|\.\d+)(ns|us|ms|s|m|h)/gy)];
  if (duration === "" || parts.map(([whole]) => whole).join("") !== duration) return undefined;
  const size = parts.reduce((sum, [, count, unit]) => sum + Number(count) * NANOSECONDS[unit!]!, 0);
  return new Time(at.add({ nanoseconds: Math.round(duration.startsWith("-") ? -size : size) }));
}

function toDate(layout: string, text: string): Time | undefined {
  const at = parseTime(layout, text, Temporal.Now.timeZoneId());
  return at && new Time(at);
}

function refuse(message: string): never {
  throw new Error(message);
}

export const DATES: Functions = {
  now: takes([], () => new Time(Temporal.Now.zonedDateTimeISO())),
  date: takes([string, anything], (layout, when) => dateInZone(layout, when, "Local")),
  dateInZone: takes([string, anything, string], dateInZone),
  htmlDate: takes([anything], (when) => dateInZone("2006-01-02", when, "Local")),
  htmlDateInZone: takes([anything, string], (when, zone) => dateInZone("2006-01-02", when, zone)),
  unixEpoch: takes([time], ({ seconds }) => String(seconds)),
  dateModify: takes([string, time], (duration, when) => moved(duration, when) ?? when),
  mustDateModify: takes(
    [string, time],
    (duration, when) => moved(duration, when) ?? refuse("this is no duration"),
  ),
  toDate: takes(
    [string, string],
    (layout, text) => toDate(layout, text) ?? new Time(Temporal.ZonedDateTime.from("0001-01-01[UTC]")),
  ),
  mustToDate: takes(
    [string, string],
    (layout, text) => toDate(layout, text) ?? refuse("the text does not fit the layout"),
  ),
};
