// The playground's mathematics: a simulated crowd, the posterior, GKA and uniform allocation.
// Settings are { noise, bias, budget, threshold }. Worker w's score of item i is sheets[w][i].
"use strict";

const PlaygroundModel = (() => {
  const ITEMS = 12;
  const QUALITY_SD = 1.5;
  const DRAWS = 4000;

  const range = (length) => Array.from({ length }, (_, index) => index);
  const indexOfLargest = (values) => values.indexOf(Math.max(...values));

  // Box and Muller's method.
  function gaussian() {
    return Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  }

  // Φ(z) = 1/2 + φ(z) · (z + z³/3 + z⁵/(3·5) + …)
  function normalCdf(z) {
    if (Math.abs(z) > 7) return z > 0 ? 1 : 0;
    let sum = 0;
    for (let term = z, odd = 3; Math.abs(term) > 1e-16; odd += 2) {
      sum += term;
      term *= (z * z) / odd;
    }
    return 0.5 + (sum * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  }

  // Hidden qualities, and what each worker that the budget could pay for would say about each item.
  function newContest({ noise, bias, budget }) {
    const qualities = range(ITEMS).map(() => QUALITY_SD * gaussian());
    const sheets = range(budget).map(() => {
      const habit = bias * gaussian();
      return qualities.map((quality) => quality + habit + noise * gaussian());
    });
    return { qualities, sheets, best: indexOfLargest(qualities) };
  }

  function prior() {
    const covariance = range(ITEMS).map((i) => range(ITEMS).map((j) => (i === j ? QUALITY_SD ** 2 : 0)));
    return { mean: range(ITEMS).map(() => 0), covariance };
  }

  // The belief after one new worker has scored `batch`. Their bias joins it as one more unknown,
  // each score is one step of Bayes' rule, and then the bias is dropped again.
  function observe(belief, batch, sheet, { noise, bias }) {
    const BIAS = ITEMS;
    const mean = [...belief.mean, 0];
    const covariance = [...belief.covariance.map((row) => [...row, 0]), [...belief.mean.map(() => 0), bias ** 2]];
    for (const item of batch) {
      const withScore = covariance.map((row) => row[item] + row[BIAS]);
      const scoreVariance = withScore[item] + withScore[BIAS] + noise ** 2;
      const surprise = sheet[item] - mean[item] - mean[BIAS];
      for (let i = 0; i <= ITEMS; i++) {
        const gain = withScore[i] / scoreVariance;
        mean[i] += gain * surprise;
        for (let j = 0; j <= ITEMS; j++) covariance[i][j] -= gain * withScore[j];
      }
    }
    return { mean: mean.slice(0, ITEMS), covariance: covariance.slice(0, ITEMS).map((row) => row.slice(0, ITEMS)) };
  }

  // `batches[w]` lists the items that worker w has scored.
  function posterior(batches, sheets, settings) {
    return batches.reduce((belief, batch, worker) => observe(belief, batch, sheets[worker], settings), prior());
  }

  // Each item's chance of beating its strongest rival.
  function fitness({ mean, covariance }) {
    const [leader, runnerUp] = range(ITEMS).sort((i, j) => mean[j] - mean[i]);
    return range(ITEMS).map((i) => {
      const rival = i === leader ? runnerUp : leader;
      const variance = covariance[i][i] + covariance[rival][rival] - 2 * covariance[i][rival];
      return normalCdf((mean[i] - mean[rival]) / Math.sqrt(variance));
    });
  }

  // The lower triangle L with L·Lᵀ = matrix.
  function cholesky(matrix) {
    const lower = matrix.map(() => []);
    for (let i = 0; i < ITEMS; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = matrix[i][j];
        for (let k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
        lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
      }
    }
    return lower;
  }

  // The same draws serve every call, so that a chance moves only when the scores move it.
  let standardDraws;

  // Each item's chance of being the best: how often it comes first in draws from the belief.
  function chancesOfBeingBest({ mean, covariance }) {
    standardDraws ??= range(DRAWS).map(() => range(ITEMS).map(gaussian));
    const lower = cholesky(covariance);
    const chances = mean.map(() => 0);
    for (const draw of standardDraws) {
      const qualities = lower.map((row, i) => row.reduce((sum, entry, k) => sum + entry * draw[k], mean[i]));
      chances[indexOfLargest(qualities)] += 1 / DRAWS;
    }
    return chances;
  }

  function gka(sheets, settings) {
    const batches = [];
    let belief = prior();
    let asked = range(ITEMS);
    let left = settings.budget;
    while (true) {
      belief = observe(belief, asked, sheets[batches.length], settings);
      batches.push(asked);
      left -= asked.length;
      const chance = fitness(belief);
      const passing = range(ITEMS).filter((item) => chance[item] > settings.threshold);
      if (passing.length <= 1 || left === 0) return { batches, winner: indexOfLargest(belief.mean) };
      asked = passing.sort((i, j) => chance[j] - chance[i]).slice(0, left);
    }
  }

  // Every worker scores every item, so the biases cancel and the highest total wins.
  function uniform(sheets, { budget }) {
    const batches = range(Math.floor(budget / ITEMS)).map(() => range(ITEMS));
    const totals = range(ITEMS).map((item) => batches.reduce((sum, _, worker) => sum + sheets[worker][item], 0));
    return { batches, winner: indexOfLargest(totals) };
  }

  return { ITEMS, range, newContest, posterior, fitness, chancesOfBeingBest, gka, uniform };
})();
