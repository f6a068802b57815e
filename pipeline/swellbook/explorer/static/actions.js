// What the user can do to the view, and the buttons that do it.
"use strict";

/** The view may reach past the records, but not leave them altogether. */
function setRange(from, to) {
  const [start, end] = [
    Math.min(...shown.stations.map((each) => each.start)),
    Math.max(...shown.stations.map((each) => each.end)),
  ];
  const length = Math.min(Math.max(to - from, SHORTEST_VIEW), Math.max(2 * (end - start), 7 * DAY));
  const middle = Math.min(Math.max((from + to) / 2, start), end);
  change({ from: Math.round(middle - length / 2), to: Math.round(middle + length / 2) });
}

function goTo(place) {
  const whole = wholeRecord(shown.stations[0]);
  change({ ...place, from: Math.max(place.from, whole.from), to: Math.min(place.to, whole.to) });
  showPlots();
}

function showPlots() {
  byId("stage").focus({ preventScroll: true });
  byId("time").scrollIntoView();
}

let lastStep = Promise.resolve();

const actions = {
  point: showPointed,
  showDrag: (places) => placeOver("dragged", places),
  showAll: () => change({ from: null, to: null }),
  isMarking: () => byId("mark-drag").ariaPressed === "true",

  pan(share) {
    const shift = share * (view.to - view.from);
    setRange(view.from + shift, view.to + shift);
  },

  /** Without a place it zooms on the chosen sea state, if that is in view. */
  zoom(factor, place) {
    const isInView = view.chosen !== null && view.chosen >= view.from && view.chosen <= view.to;
    const still = place === undefined && isInView ? view.chosen : view.from + (place ?? 0.5) * (view.to - view.from);
    setRange(still + (view.from - still) * factor, still + (view.to - still) * factor);
  },

  select(places) {
    const [from, to] = places
      .map((place) => timeOfPlace(Math.min(Math.max(place, 0), 1)))
      .sort((one, other) => one - other);
    if (!actions.isMarking()) return setRange(from, to);
    byId("mark-drag").ariaPressed = false;
    change({ mark: [from, to] });
  },

  choose(place) {
    if (place < 0 || place > 1) return;
    const found = pointedAt(place).find(Boolean);
    change({ chosen: found ? found.table.time[found.row] : null });
  },

  /** Steps wait for one another, so that none is lost while a month is being loaded. */
  step(direction) {
    const before = lastStep;
    lastStep = whileBusy(async () => {
      await before;
      const chosen = await shown.stations[0].neighbour(view.chosen ?? (view.from + view.to) / 2, direction);
      const half = (view.to - view.from) / 2;
      if (chosen < view.from || chosen > view.to) setRange(chosen - half, chosen + half);
      change({ chosen });
    });
  },

  startMark() {
    if (shown.chosen[0]) change({ mark: [chosenStart(), Math.max(view.mark?.[1] ?? -Infinity, chosenStart())] });
  },

  endMark() {
    if (shown.chosen[0]) change({ mark: [Math.min(view.mark?.[0] ?? Infinity, chosenStart()), chosenStart()] });
  },
};

function listenToControls() {
  const clicks = {
    earlier: () => actions.pan(-0.5),
    later: () => actions.pan(0.5),
    "zoom-in": () => actions.zoom(1 / 3),
    "zoom-out": () => actions.zoom(3),
    all: actions.showAll,
    previous: () => actions.step(-1),
    next: () => actions.step(1),
    "mark-start": actions.startMark,
    "mark-end": actions.endMark,
    "mark-view": () => change({ mark: [view.from, view.to] }),
    "mark-clear": () => change({ mark: null }),
    "mark-drag": () => {
      byId("mark-drag").ariaPressed = !actions.isMarking();
      if (actions.isMarking()) showPlots();
    },
    save: () => {
      const name = [ownName, ...[view.from, view.to].map((time) => toIso(time).slice(0, 10))].join("_");
      whileBusy(async () => saveCsv(`${name}.csv`, await viewAsCsv(shown.stations, view.from, view.to)));
    },
  };
  for (const [id, onclick] of Object.entries(clicks)) byId(id).onclick = onclick;
  byId("from").onchange = byId("to").onchange = () => {
    const [from, to] = [fromIso(byId("from").value), fromIso(byId("to").value)];
    // A year that is still being typed has fewer than four digits.
    if (from < to && toDate(from).getUTCFullYear() >= 1000) change({ from, to });
  };
  byId("second").onchange = (event) => change({ second: event.target.value || null });
  listenToPointers(byId("stage"), byId("overlay"), actions);
  listenToKeys(byId("stage"), actions);
  // A drawing that is under way may be for another width than the one shown, and must then be followed by another.
  const redrawIfResized = () => (isDrawing || byId("stage").clientWidth !== shown.width) && change({});
  new ResizeObserver(redrawIfResized).observe(byId("stage"));
}
