// Turns the server's running totals into rates and reply times.

export const KEPT_SECONDS = 900;
// A single second of light traffic is mostly noise.
const WINDOW_SECONDS = 5;

export class Activity {
  points = [];
  #recent = [];

  add(status) {
    const now = {
      at: new Date(status.time).getTime() / 1000,
      requests: (status.outcomes.offered ?? 0) + (status.outcomes.refused ?? 0) + status.fills,
      messages: status.messages_received,
      ...status.response_seconds,
    };
    const last = this.#recent.at(-1);
    if (last && !follows(last, now)) {
      this.#recent = [];
      this.points.push({ at: now.at });
    }
    this.#recent = this.#recent.filter((old) => now.at - old.at < WINDOW_SECONDS + 0.5);
    const [first] = this.#recent;
    if (first && now.at - first.at > 0.5) this.points.push(between(first, now));
    this.#recent.push(now);
    this.points = this.points.filter(({ at }) => at <= now.at && now.at - at <= KEPT_SECONDS);
    return now.at;
  }
}

// False after a restart, a step of the clock, or a time in which nothing was asked.
function follows(old, now) {
  const seconds = now.at - old.at;
  const grew = now.messages >= old.messages && now.requests >= old.requests && now.sum >= old.sum;
  return grew && seconds >= 0 && seconds <= WINDOW_SECONDS;
}

function between(old, now) {
  const seconds = now.at - old.at;
  const counts = now.counts.map((count, at) => count - old.counts[at]);
  const replies = counts.reduce((sum, count) => sum + count, 0);
  let seen = 0;
  const bucket = counts.findIndex((count) => (seen += count) >= replies * 0.99);
  return {
    at: now.at,
    requests: (now.requests - old.requests) / seconds,
    messages: (now.messages - old.messages) / seconds,
    mean: replies ? (now.sum - old.sum) / replies : undefined,
    // A histogram knows only the bound that the percentile is under.
    p99: replies ? (now.bounds[bucket] ?? Infinity) : undefined,
  };
}
