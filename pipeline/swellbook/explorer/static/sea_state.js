// The chosen sea state: its values, why it is flagged, its spectrum and its directional spectrum.
"use strict";

const MODELLED = {
  4: "It was transformed from another station, and not measured here.",
  5: "It is a hindcast, and not measured.",
};
let spectrumPlot = null;

/** `chosen` has, for each station, its sea state at that time with its spectra, or null. */
function showSeaState(time, chosen) {
  const [first] = chosen;
  const nothing = time === null ? "Choose one in the plots, or from a list." : `There is none at ${timeText(time)}.`;
  const facts = chosen.flatMap((each, layer) => (each ? factsOf(each, layer) : []));
  byId("facts").replaceChildren(...(first ? [] : [element("p", { className: "note" }, nothing)]), ...facts);
  showSpectrum(chosen);
  showDirectional(first);
}

function factsOf({ station, table, row, density }, layer) {
  const values = station.series
    .filter((series) => Number.isFinite(drawnValue(table, series, row)))
    .map((series) => {
      const value = element(
        "dd",
        { className: flagClass(flagOf(table, series, row)) },
        valueText(table[series.name][row], series),
      );
      return element("div", {}, element("dt", {}, series.label), value);
    });
  const reasons = table.reasons[row].map((line) => element("li", {}, line));
  const notes = [
    table.files[row] && `From ${table.files[row]}.`,
    MODELLED[table.origin[row]],
    !density && "It has no spectrum.",
  ];
  const heading = element("b", {}, `${layer ? `${station.name}, ` : ""}${timeText(table.time[row])}`);
  heading.style.color = STATION_COLOURS[layer][0];
  return [
    element("p", {}, heading, ": ", flagText(table, row)),
    ...(reasons.length ? [element("ul", { className: "warning" }, ...reasons)] : []),
    element("dl", {}, ...values),
    element("p", { className: "note" }, notes.filter(Boolean).join(" ")),
  ];
}

function showSpectrum(chosen) {
  const figure = byId("spectrum");
  const drawn = chosen.map((each, layer) => each?.density && { ...each, layer }).filter(Boolean);
  spectrumPlot?.destroy();
  spectrumPlot = null;
  figure.hidden = !drawn.length;
  if (figure.hidden) return;
  const curves = drawn.map(({ station, density }) => [
    Array.from(station.freq.subarray(0, density.length)),
    Array.from(density, (value) => (Number.isFinite(value) ? value : null)),
  ]);
  const series = drawn.map(({ station, table, row, layer }) => {
    const hasFailed = table.qc[row] >= FAILED;
    return {
      label: element("span", {}, hasFailed ? `${station.name} (failed)` : station.name),
      stroke: hasFailed ? FLAG_COLOURS.failed : STATION_COLOURS[layer][0],
      width: 1.5,
      points: { show: false },
      value: (plot, density) => (density == null ? "–" : `${significant(density, 2)} m²/Hz`),
    };
  });
  const frequency = {
    label: "At",
    value: (plot, hertz) => (hertz == null ? "–" : `${hertz.toFixed(3)} Hz, ${(1 / hertz).toFixed(1)} s`),
  };
  // The axis ends where the spectra have fallen to a thousandth of their peaks, to leave the room to the waves.
  const reach = ({ station, density }) => {
    const peak = Math.max(...density.filter(Number.isFinite));
    return station.freq[density.findLastIndex((value) => value >= peak / 1000)];
  };
  const options = {
    width: figure.clientWidth,
    height: 190,
    cursor: { drag: { x: false } },
    scales: {
      x: { time: false, range: () => [0, 1.05 * Math.max(...drawn.map(reach))] },
      y: { range: (plot, low, high) => [0, 1.05 * high || 1] },
    },
    axes: [
      { ...AXIS, label: "Frequency (Hz)", size: 20, labelSize: 18, space: 36 },
      {
        ...AXIS,
        label: "m²/Hz",
        size: 44,
        labelSize: 16,
        space: 24,
        values: (plot, ticks) => ticks.map((tick) => significant(tick, 3)),
      },
    ],
    series: [frequency, ...series],
  };
  spectrumPlot = new uPlot(options, uPlot.join(curves), figure.querySelector("div"));
}

function showDirectional(chosen) {
  const figure = byId("directional");
  figure.hidden = !chosen?.directional;
  if (figure.hidden) return;
  const { station, table, row, directional } = chosen;
  const flag = Math.max(table.qc[row], table.qc_direction[row]);
  const subject = table.qc[row] === flag ? "This sea state is" : "These directions are";
  const warning = flag >= SUSPECT ? `${subject} flagged as ${FLAG_WORDS[flag]}. ` : "";
  const caption = `Where the waves come from, by maximum entropy. The darkest is ${significant(directional.peak, 2)} m²/Hz/°.`;
  figure.querySelector("p").replaceChildren(element("span", { className: flagClass(flag) }, warning), caption);
  paintDirectional(figure.querySelector("canvas"), station, directional.shares, flag >= FAILED);
}

/** North is up, and frequency grows outwards. `shares` lie along (band, sector), in 255ths of the peak. */
function paintDirectional(canvas, { wide_edges: edges, sectors }, shares, hasFailed) {
  const size = canvas.clientWidth;
  canvas.width = canvas.height = Math.round(size * devicePixelRatio);
  const ctx = canvas.getContext("2d");
  ctx.scale(devicePixelRatio, devicePixelRatio);
  ctx.translate(size / 2, size / 2);
  // The rings reach as far as there is 2 % of the peak.
  const highest = edges[Math.floor(shares.findLastIndex((share) => share >= 5) / sectors) + 1];
  const step = FREQUENCY_TICKS.find((tick) => 4 * tick >= highest) ?? highest;
  const rings = Math.ceil(highest / step);
  const radius = Math.max(size / 2 - 18, 0);
  const radiusOf = (hertz) => radius * Math.min(hertz / (rings * step), 1);
  const angleOf = (sector) => (2 * Math.PI * sector) / sectors - Math.PI / 2;

  shares.forEach((share, cell) => {
    if (!share) return;
    const [band, sector] = [Math.floor(cell / sectors), cell % sectors];
    const colour = hasFailed ? Array(3).fill(240 - 0.7 * share) : densityColour(share / 255);
    ctx.fillStyle = ctx.strokeStyle = `rgb(${colour.join()})`;
    ctx.lineWidth = 0.5;
    ctx.globalAlpha = Math.min(share / 12, 1);
    ctx.beginPath();
    ctx.arc(0, 0, radiusOf(edges[band + 1]), angleOf(sector - 0.5), angleOf(sector + 0.5));
    ctx.arc(0, 0, radiusOf(edges[band]), angleOf(sector + 0.5), angleOf(sector - 0.5), true);
    ctx.closePath();
    ctx.fill();
    ctx.stroke();
  });

  Object.assign(ctx, {
    globalAlpha: 1,
    font: FONT,
    fillStyle: INK,
    strokeStyle: "#8794a080",
    lineWidth: 1,
    textAlign: "center",
    textBaseline: "middle",
  });
  // The rings are labelled opposite the peak, where there is least to hide.
  const away = angleOf((shares.indexOf(255) % sectors) + sectors / 2);
  for (let ring = 1; ring <= rings; ring++) {
    const distance = radiusOf(ring * step);
    ctx.beginPath();
    ctx.arc(0, 0, distance, 0, 2 * Math.PI);
    ctx.stroke();
    ctx.fillText(
      `${significant(ring * step, 2)}${ring === 1 ? " Hz" : ""}`,
      (distance - 10) * Math.cos(away),
      (distance - 10) * Math.sin(away),
    );
  }
  ["N", "E", "S", "W"].forEach((point, quarter) => {
    const [right, down] = [Math.cos, Math.sin].map((part) => part(angleOf((quarter * sectors) / 4)));
    ctx.beginPath();
    ctx.moveTo(0, 0);
    ctx.lineTo(radius * right, radius * down);
    ctx.stroke();
    ctx.fillText(point, (radius + 10) * right, (radius + 10) * down);
  });
}
