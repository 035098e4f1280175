// The playground's controls. Every page of the book loads this, but only one has the playground.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const root = document.getElementById("playground");
  if (!root) return;

  const model = PlaygroundModel;
  const { names, photograph, chart } = PlaygroundDrawing;
  const THRESHOLDS = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.003, 0.001, 0.0001];
  const CONTESTS = 1000;
  const AXIS_END = 5.5;

  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  const action = (name) => root.querySelector(`[data-action="${name}"]`);
  const slider = (name) => root.querySelector(`input[name="${name}"]`);
  const percent = (chance) => (chance > 0.995 ? ">99%" : chance < 0.005 ? "<1%" : `${Math.round(100 * chance)}%`);
  const place = (quality) => 50 + (50 * Math.max(-AXIS_END, Math.min(AXIS_END, quality))) / AXIS_END;
  const cost = (batches) => batches.flat().length;

  let contest; // the hidden qualities, and the workers' sheets
  let batches; // for each worker so far, the photographs that the reader showed them
  let choosing; // whether the next press picks the winner
  let picked; // the reader's winner, or null
  let trial; // the last thousand contests: their `curves`, once they have all been run

  const scoresLeft = () => settings().budget - cost(batches);

  function settings() {
    const [noise, bias, budget, step] = ["noise", "bias", "budget", "threshold"].map((name) => +slider(name).value);
    return { noise, bias, budget, threshold: THRESHOLDS[step] };
  }

  function restart() {
    contest = model.newContest(settings());
    batches = [];
    choosing = false;
    picked = null;
    show("Press a photograph to buy a score.");
  }

  // The present worker gives the score, unless they have seen this photograph already.
  function buy(item) {
    if (batches.length === 0 || batches.at(-1).includes(item)) batches.push([]);
    batches.at(-1).push(item);
    return `Worker ${batches.length} gives ${names[item]} ${contest.sheets[batches.length - 1][item].toFixed(1)}.`;
  }

  function press(item) {
    if (picked !== null) return;
    // The last score does not start the choosing, or one quick tap too many would pick a winner.
    if (!choosing) return show(scoresLeft() > 0 ? buy(item) : "First press “Pick the winner”.");
    picked = item;
    show(`You picked ${names[item]}.`);
    part("outcome").focus();
  }

  function scoreEverything() {
    if (scoresLeft() < model.ITEMS) return show(`That takes ${model.ITEMS} scores, so none was bought.`);
    model.range(model.ITEMS).forEach(buy);
    show("The scores are in.");
  }

  function prompt() {
    if (picked !== null) return "";
    if (choosing) return "Now press the photograph that you think is best.";
    return scoresLeft() > 0 ? `Scores left: ${scoresLeft()}.` : "The budget is spent.";
  }

  function show(news) {
    part("status").textContent = `${news} ${prompt()}`.trim();
    root.classList.toggle("spent", scoresLeft() === 0 && !choosing);
    action("everything").disabled = choosing || scoresLeft() === 0;
    action("choose").disabled = picked !== null;
    action("choose").setAttribute("aria-pressed", choosing);
    for (const [name, value] of Object.entries(settings())) {
      slider(name).previousElementSibling.textContent = value;
      slider(name).setAttribute("aria-valuetext", value);
    }
    showPhotographs();
    part("outcome").innerHTML = picked === null ? "" : outcome();
  }

  function showPhotographs() {
    const belief = model.posterior(batches, contest.sheets, settings());
    const chances = batches.length ? model.chancesOfBeingBest(belief) : names.map(() => 1 / model.ITEMS);
    [...part("photographs").children].forEach((row, item) => {
      const [mean, reach] = [belief.mean[item], 1.96 * Math.sqrt(belief.covariance[item][item])];
      const count = batches.flat().filter((each) => each === item).length;
      const scores = `${count} ${count === 1 ? "score" : "scores"}`;
      row.style.setProperty("--low", `${place(mean - reach)}%`);
      row.style.setProperty("--high", `${place(mean + reach)}%`);
      row.style.setProperty("--mean", `${place(mean)}%`);
      row.style.setProperty("--truth", picked === null ? "50%" : `${place(contest.qualities[item])}%`);
      row.querySelector("small").textContent = scores;
      row.querySelector(".chance").textContent = percent(chances[item]);
      row.classList.toggle("revealed", picked !== null);
      row.classList.toggle("best", picked !== null && item === contest.best);
      const state = `${scores}, quality ${mean.toFixed(1)} ± ${reach.toFixed(1)}, P(best) ${percent(chances[item])}`;
      row.setAttribute("aria-label", `${choosing ? "Pick" : "Score"} ${names[item]}: ${state}`);
    });
  }

  function table(header, rows) {
    const line = (tag, cells) => `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join("")}</tr>`;
    return `<table>${line("th", header)}${rows.map((row) => line("td", row)).join("")}</table>`;
  }

  function outcome() {
    const { qualities, sheets, best } = contest;
    const players = {
      You: { batches, winner: picked },
      GKA: model.gka(sheets, settings()),
      Uniform: model.uniform(sheets, settings()),
    };
    const rows = Object.entries(players).map(([player, { batches, winner }]) => [
      player,
      `${names[winner]} ${winner === best ? "✓" : "✗"}`,
      cost(batches),
      (qualities[best] - qualities[winner]).toFixed(2),
    ]);
    return `<p><strong>The best photograph was ${names[best]}.</strong> The diamonds mark the true qualities.</p>
      ${table(["Player", "Winner", "Scores", "Quality lost"], rows)}`;
  }

  // Every threshold and every budget meets the same thousand contests.
  async function runMany() {
    const chosen = settings();
    const budgets = model.range(chosen.budget / model.ITEMS).map((index) => (index + 1) * model.ITEMS);
    const entry = (method, label, change) => ({ method, label, settings: { ...chosen, ...change }, cost: 0, error: 0 });
    const curves = {
      GKA: THRESHOLDS.map((threshold) => entry(model.gka, `GKA at ${threshold}`, { threshold })),
      Uniform: budgets.map((budget) => entry(model.uniform, "Uniform", { budget })),
    };
    const points = Object.values(curves).flat();

    const thisTrial = (trial = {});
    part("chart").ariaBusy = "true";
    for (let number = 0; number < CONTESTS; number++) {
      if (number % 50 === 0) {
        part("chart").textContent = `Running contest ${number} of ${CONTESTS}…`;
        await new Promise((resume) => setTimeout(resume)); // lets the page redraw
        if (trial !== thisTrial) return; // the settings changed, or the button was pressed again
      }
      const { sheets, best } = model.newContest(chosen);
      for (const point of points) {
        const { batches, winner } = point.method(sheets, point.settings);
        point.cost += cost(batches) / CONTESTS;
        point.error += winner === best ? 0 : 1 / CONTESTS;
      }
    }
    trial.curves = curves;
    showTrial();
  }

  // The trial holds every threshold, so a new one only moves the ring.
  function showTrial() {
    if (!trial?.curves) return;
    const { curves } = trial;
    const { threshold, budget } = settings();
    for (const point of curves.GKA) point.chosen = point.settings.threshold === threshold;
    const yours = curves.GKA.find((point) => point.chosen);
    const points = Object.values(curves).flat();
    const rows = points.map((point) => [point.label, point.cost.toFixed(1), percent(point.error)]);
    const unfolded = part("chart").querySelector("details[open]") ? "open" : "";
    part("chart").innerHTML = `${chart(curves)}
      <p>At your threshold (ringed), GKA was wrong ${percent(yours.error)} of the time and bought
      ${yours.cost.toFixed(0)} scores on average. Uniform allocation, with all ${budget}, was wrong
      ${percent(curves.Uniform.at(-1).error)} of the time. With a thousand contests, each error is good to about
      three points.</p>
      <details ${unfolded}><summary>The numbers</summary>${table(["Method", "Scores", "Wrong winners"], rows)}</details>`;
    part("chart").ariaBusy = "false";
  }

  function dropTrial() {
    if (!trial) return;
    trial = null;
    part("chart").textContent = "The settings have changed. Run the contests again.";
    part("chart").ariaBusy = "false";
  }

  names.forEach((name, item) => {
    const row = document.createElement("button");
    row.type = "button";
    row.innerHTML = `${photograph(item)}<span>${name}<small></small></span>
      <span class="track"><i class="interval"></i><i class="mean"></i><i class="truth"></i></span>
      <span class="chance"></span>`;
    row.addEventListener("click", () => press(item));
    part("photographs").append(row);
  });
  action("everything").addEventListener("click", scoreEverything);
  action("restart").addEventListener("click", restart);
  action("many").addEventListener("click", runMany);
  action("choose").addEventListener("click", () => {
    choosing = !choosing;
    show("");
  });
  for (const name of ["noise", "bias", "budget"]) {
    slider(name).addEventListener("input", () => {
      restart();
      dropTrial();
    });
  }
  slider("threshold").addEventListener("input", () => {
    show(`GKA's threshold is now ${settings().threshold}.`);
    showTrial();
  });
  restart();
});
