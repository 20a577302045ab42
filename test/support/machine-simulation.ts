// Oracles for the reliability models. They share no formula with them.

/** The stationary distribution of a chain, by Gaussian elimination with pivoting. `rates[i][j]` leads i to j. */
export function stationaryDistribution(rates) {
  const size = rates.length;
  const leaving = rates.map((row) => row.reduce((sum, rate) => sum + rate, 0));
  const rows = rates.map((_, to) => [...rates.map((row, from) => (from === to ? -leaving[to] : row[to])), 0]);
  rows[0] = new Array(size + 1).fill(1);
  for (let column = 0; column < size; column++) {
    const rest = rows.splice(column).sort((a, b) => Math.abs(b[column]) - Math.abs(a[column]));
    rows.push(...rest);
    const pivot = rows[column];
    for (const [index, row] of rows.entries()) {
      if (row !== pivot)
        rows[index] = row.map((value, at) => value - (row[column] / pivot[column]) * pivot[at]);
    }
  }
  return rows.map((row, index) => row[size] / row[index]);
}

const waitFor = (random, rate) => -Math.log(1 - random.uniform()) / rate;

/** Lets each unit fail on its own clock, and tosses a coin for whether the checker notices. */
export function simulateMachine(
  random,
  { units, rate, coverage, falseAlarmRate, recoveryRate, escapeHours },
  events,
) {
  let [up, down, escapes] = [0, 0, 0];
  for (let event = 0; event < events; event++) {
    const error = Math.min(...Array.from({ length: units }, () => waitFor(random, rate)));
    const falseAlarm = waitFor(random, units * falseAlarmRate);
    const escaped = error < falseAlarm && random.uniform() >= coverage;
    up += Math.min(error, falseAlarm);
    down += waitFor(random, escaped ? 1 / escapeHours : recoveryRate);
    escapes += Number(escaped);
  }
  return { availability: up / (up + down), silentMttfHours: up / escapes };
}

/** Runs one job of `segments` intervals, second by event. Returns its wall-clock time and whether it is clean. */
export function simulateJob(random, job) {
  const { segments, interval, checkpoint, restart, alarmRate, silentRate, retry = 0, retrySuccess = 0 } = job;
  let seconds = 0;
  const survives = (length) => {
    for (let left = length; ; ) {
      const next = waitFor(random, alarmRate);
      seconds += Math.min(next, left);
      if (next >= left) return true;
      left -= next;
      seconds += retry;
      if (random.uniform() >= retrySuccess) return false;
    }
  };
  let clean = true;
  for (let saved = 0; saved < segments; ) {
    const corrupted = waitFor(random, silentRate) < interval;
    if (survives(interval + checkpoint)) {
      saved++;
      clean &&= !corrupted;
    } else while (!survives(restart));
  }
  return { seconds, clean };
}
