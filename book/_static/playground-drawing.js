// The playground's pictures, as SVG text: twelve little landscapes, and the chart of error against cost.
"use strict";

const PlaygroundDrawing = (() => {
  const HILLS = "M0 30V20Q10 12 20 20T40 18V30Z";
  const PEAKS = "M0 30V24L11 9L19 20L27 12L40 25V30Z";
  const WATER = "M0 30V21H40V30Z";
  const TOWERS = "M0 30V20H6V11H13V22H18V7H24V18H31V14H37V23H40V30Z";
  const TREES = "M0 30V26L6 11L11 25L17 8L23 25L29 13L34 25L40 22V30Z";
  const ARCHES = "M0 30V16H40V30H36Q29 14 22 30H18Q11 14 4 30Z";

  // Name, sky, land, and the land's outline.
  const SCENES = [
    ["Dunes", "#fde3a7", "#d9953b", HILLS],
    ["Alps", "#a9d8f5", "#5d7185", PEAKS],
    ["Harbour", "#cfe8f3", "#1f6f9f", WATER],
    ["Skyline", "#f7b68a", "#463a5e", TOWERS],
    ["Forest", "#dcefd4", "#27693f", TREES],
    ["Bridge", "#bfe0e6", "#9b5a3c", ARCHES],
    ["Meadow", "#bde3ff", "#69ad4b", HILLS],
    ["Volcano", "#e9825b", "#3b2b2b", PEAKS],
    ["Sunset", "#f39b9b", "#6a3f85", WATER],
    ["Night", "#25305c", "#8a93b8", TOWERS],
    ["Winter", "#8fa9c4", "#f4f7fa", TREES],
    ["Ruins", "#f4d9b0", "#7c7466", ARCHES],
  ];

  function photograph(item) {
    const [, sky, land, outline] = SCENES[item];
    return `<svg viewBox="0 0 40 30" aria-hidden="true"><rect width="40" height="30" fill="${sky}"/>
      <circle cx="${8 + ((item * 7) % 25)}" cy="8" r="3.5" fill="#fff8d6"/><path d="${outline}" fill="${land}"/></svg>`;
  }

  // Curves map a name to points { cost, error, chosen }; a chosen point gets a ring.
  function chart(curves) {
    const points = Object.values(curves).flat();
    const mostCost = Math.ceil(Math.max(...points.map((point) => Math.round(point.cost))) / 24) * 24;
    const mostError = Math.max(Math.ceil(Math.max(...points.map((point) => point.error)) * 5) / 5, 0.2);
    const x = (cost) => 50 + (280 * cost) / mostCost;
    const y = (error) => 200 - (185 * error) / mostError;

    const grid = [0, 0.25, 0.5, 0.75, 1].map(
      (share) => `<path class="grid" d="M50 ${y(share * mostError)}H330"/>
        <text x="45" y="${y(share * mostError) + 4}" text-anchor="end">${Math.round(100 * share * mostError)}%</text>
        <text x="${x(share * mostCost)}" y="216" text-anchor="middle">${share * mostCost}</text>`,
    );
    const lines = Object.entries(curves).map(([name, curve], number) => {
      const dots = curve.map(
        ({ cost, error, chosen }) => `<circle cx="${x(cost)}" cy="${y(error)}" r="3"/>
          ${chosen ? `<circle class="ring" cx="${x(cost)}" cy="${y(error)}" r="8"/>` : ""}`,
      );
      return `<g class="curve-${number}">${dots.join("")}
        <polyline points="${curve.map(({ cost, error }) => `${x(cost)},${y(error)}`).join(" ")}"/>
        <polyline points="235,${26 + 16 * number} 260,${26 + 16 * number}"/>
        <text x="265" y="${30 + 16 * number}">${name}</text></g>`;
    });
    return `<svg viewBox="0 0 345 240" role="img" aria-label="Error against cost, for GKA and uniform allocation">
      ${grid.join("")}${lines.join("")}
      <text x="190" y="235" text-anchor="middle">Mean scores bought</text>
      <text transform="translate(11 108) rotate(-90)" text-anchor="middle">Wrong winners</text></svg>`;
  }

  return { names: SCENES.map(([name]) => name), photograph, chart };
})();
