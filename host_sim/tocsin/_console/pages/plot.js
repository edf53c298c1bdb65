// A plan of the sea around one coast station, north up. The server gives each range and bearing.

import { h } from "./dom.js";
import { rows } from "./link.js";

const RADIUS = 260;
const RINGS = 4;
const STEPS_NM = [1, 2, 3, 5, 10, 15, 25, 50, 100, 250, 500, 1000, 3000];
const LABELLED = 20; // vessels

function point(radius, bearing) {
  const angle = (bearing * Math.PI) / 180;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((value) => Number(value.toFixed(1)));
}

export const degrees = (bearing) => `${String(Math.round(bearing) % 360).padStart(3, "0")}°`;

export function plot(coast, chosen) {
  const incidents = rows("incidents").filter((each) => each.station === coast && each.range_nm != null);
  const vessels = rows("vessels").filter(
    (each) => each.fixes[coast]?.length && !incidents.some(({ name }) => name === each.name),
  );
  const ranges = incidents.length
    ? incidents.map((each) => 1.3 * each.range_nm)
    : vessels.map((each) => each.fixes[coast][0]);
  const step = STEPS_NM.find((miles) => miles * RINGS >= Math.max(8, ...ranges)) ?? STEPS_NM.at(-1);
  const place = (range, bearing) => point((RADIUS * range) / (step * RINGS), bearing);
  const inside = vessels.filter((each) => each.fixes[coast][0] <= step * RINGS);
  return h(
    "svg.plot",
    { viewBox: "-300 -300 600 600", role: "img", "aria-label": `Positions around ${coast}` },
    h("circle.sea", { r: RADIUS }),
    rings(step),
    rose(),
    inside.map((each) =>
      mark("vessel", each.name, place(...each.fixes[coast]), inside.length <= LABELLED && each.name),
    ),
    incidents.map((each) => casualty(each, place(each.range_nm, each.bearing), each.id === chosen?.id)),
    mark("coast", coast, [0, 0], coast),
  );
}

function rings(step) {
  return Array.from({ length: RINGS }, (_, index) => {
    const radius = (RADIUS * (index + 1)) / RINGS;
    return [h("circle.ring", { r: radius }), h("text.scale", { x: 5, y: 15 - radius }, `${step * (index + 1)} NM`)];
  });
}

function rose() {
  return Array.from({ length: 36 }, (_, index) => {
    const bearing = 10 * index;
    const [x1, y1] = point(bearing % 90 ? RADIUS - (bearing % 30 ? 5 : 11) : 0, bearing);
    const [x2, y2] = point(RADIUS, bearing);
    const [x, y] = point(RADIUS + 21, bearing);
    return [
      h("line.ring", { x1, y1, x2, y2 }),
      bearing % 30 === 0 && h("text.rose", { x, y }, bearing ? degrees(bearing) : "N"),
    ];
  });
}

function mark(kind, key, [x, y], label, ...more) {
  return h(
    "g",
    { key: `${kind} ${key}`, class: kind, transform: `translate(${x} ${y})` },
    more,
    h("circle.dot", { r: kind === "vessel" ? 4 : 6 }),
    label && h("text", { y: kind === "casualty" ? -24 : -11 }, label),
  );
}

function casualty(incident, [x, y], isChosen) {
  return [
    isChosen && h("line.sight", { x2: x, y2: y }),
    mark(
      "casualty",
      incident.id,
      [x, y],
      incident.name,
      h("circle.halo", { r: 16 }),
      h("text", { y: 34 }, `${degrees(incident.bearing)} ${incident.range_nm.toFixed(1)} NM`),
    ),
  ];
}
