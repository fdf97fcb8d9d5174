// The explorer's controls, and which point is on show.

const controls = explorer.select("form").node().elements;
const plot = new Plot(explorer.select(".plot").node(), (point) => show(point ?? chosen), choose);
let study; // As `loadStudy` gives it.
let points; // One for each matrix and each ticked series, drawn or not.
let chosen; // The point that stays when the pointer leaves.
let axesNote; // Why the study is not shown on the axes that the reader chose, if so.

for (const [select, choices] of [[controls.baseline, BASELINES], [controls.across, AXES]]) {
  for (const [key, { title }] of Object.entries(choices)) select.add(new Option(title, key));
}

function show(point) {
  if (point === plot.marked) return;
  plot.mark(point);
  showPoint(study, BASELINES[controls.baseline.value], point);
}

function choose(point) {
  chosen = point;
  show(point);
}

// The point of this instance, in the series that is chosen if that is still ticked.
function pointOf(instance) {
  const own = points.filter(({ matrix }) => matrix.ensemble.instance === instance);
  return own.find(({ series }) => series === chosen?.series) ?? own[0];
}

function describe(baseline, wanted, drawn) {
  const { total, matrices } = study;
  const partial = matrices.length < total;
  const { figure, incomplete } = controls.study.selectedOptions[0].dataset;
  const sentences = [
    figure && `The data of “${figure}”.`,
    partial
      ? `This page holds only ${grouped(matrices.length)} of the study's ${grouped(total)} matrices: those with ` +
        "the lowest and the highest exact point of each approximation, and others drawn at random."
      : `This page holds ${total === 1 ? "its one matrix" : `all ${grouped(total)} matrices`}.`,
  ];
  if (drawn.length) {
    const ordered = [...drawn].sort((a, b) => a.height - b.height);
    const written = ({ sampled, height, bar }) => (sampled ? withError(height, bar) : nearOne(height));
    const [low, high] = [ordered[0], ordered.at(-1)].map(written);
    sentences.push(`Ratios over ${baseline.title} run from ${low} to ${high} here.`);
  }
  const sampled = drawn.filter((point) => point.sampled).length;
  if (sampled) {
    sentences.push(
      `The points with a bar (${grouped(sampled)}) are sampled, not exact. A bar reaches one standard error each way.`,
    );
  }
  const outside = drawn.filter((point) => point.doubt).length;
  if (outside) {
    const which = outside < drawn.length ? `The hollow points (${grouped(outside)})` : "All the points";
    sentences.push(`${which} are outside the range in which we expect ${baseline.law} to be accurate.`);
  }
  if (drawn.length < wanted.length) {
    sentences.push(
      `${grouped(wanted.length - drawn.length)} of ${grouped(wanted.length)} points are not drawn: ` +
        "a value is missing or infinite, or is 0 on a log scale.",
    );
  }
  if (incomplete !== "0") sentences.push(`Rows with empty cells: ${incomplete}. Enter the instance of one to see why.`);
  explorer.select(".coverage").classed("partial", partial).text(sentences.join(" "));
}

const inWords = ({ baseline, across, distance }) =>
  `${distance ? "the distance from 1 of " : ""}the ratio over ${BASELINES[baseline].title} against ${AXES[across].title}`;

function whyEmpty(axes, wanted) {
  if (!explorer.select(".series input").node()) return "Nothing is drawn: no ratio of this study was computed.";
  if (!wanted.length) return "Nothing is drawn: tick an approximation.";
  return `Nothing is drawn: these matrices have no value for ${inWords(axes)}. Choose other axes.`;
}

function pointsOn(axes, someSeries) {
  const [baseline, across] = [BASELINES[axes.baseline], AXES[axes.across]];
  return d3.cross(study.matrices, someSeries, (matrix, series) => {
    const sampled = sampledRatio(matrix, series);
    const height = heightOf(matrix, series, baseline);
    const x = across.value(matrix.comparison);
    const y = axes.distance ? Math.abs(height - 1) : height;
    const bar = sampled ? height * sampled.relativeError : 0;
    const fits = Number.isFinite(x) && Number.isFinite(y) && y > 0 && (x > 0 || !across.log);
    return { matrix, series, sampled, height, x, y, bar, fits, doubt: matrix.predictions[baseline.doubt] };
  });
}

// If the chosen point is not drawn in this view, another is chosen, unless `stay` is true.
function redraw(stay = false) {
  const axes = { baseline: controls.baseline.value, across: controls.across.value, distance: controls.distance.checked };
  const [baseline, across, distance] = [BASELINES[axes.baseline], AXES[axes.across], axes.distance];
  const ticked = explorer.selectAll(".series input:checked").data();
  points = pointsOn(axes, ticked.length ? ticked : study.series);
  const family = controls.family.value;
  const wanted = points.filter(
    ({ matrix, series }) => ticked.includes(series) && (!family || family === familyOf(matrix)),
  );
  const drawn = wanted.filter((point) => point.fits);
  notify(".hint", drawn.length ? axesNote : whyEmpty(axes, wanted));
  const [low, high] = d3.extent([1, ...drawn.map(({ y }) => y)]);
  const title = `ratio over ${baseline.title}`;
  const up = distance ? { title: `| ${title} − 1 |`, log: true } : { title, log: high > 10 * low };
  plot.draw(drawn, across, up, distance ? null : 1);
  describe(baseline, wanted, drawn);
  const same = pointOf(chosen?.matrix.ensemble.instance);
  choose(drawn.includes(same) || (stay && same) ? same : (drawn[0] ?? same ?? points[0]));
}

function offerSeries(hidden) {
  const computed = (series) =>
    study.matrices.some((matrix) => matrix.comparison[`ratio_${series.name}`] || sampledRatio(matrix, series));
  const legend = explorer.select(".series").html("");
  for (const series of study.series.filter(computed)) {
    const label = legend.append("label").datum(series);
    const box = label.append("input").attr("type", "checkbox");
    box.property("checked", !hidden.includes(series.name));
    const icon = label.append("svg").attr("viewBox", "-8 -8 16 16").attr("aria-hidden", true);
    icon.append("path").attr("d", series.symbol.size(70)).attr("fill", series.colour);
    label.append("span").text(series.title);
  }
}

// A choice that the address lacks is left to the study. The axes stay once the reader has chosen them.
const NO_AXES = { baseline: "", across: "", distance: "" };
const wholeStudy = (name) => ({ study: name, family: "", hidden: "", series: "", instance: "" });

function chosenAxes() {
  const { baseline, across, distance } = controls;
  return { baseline: baseline.value, across: across.value, distance: distance.checked ? "yes" : "no" };
}

function chosenPoints() {
  const hidden = explorer.selectAll(".series input:not(:checked)").data();
  return {
    study: study.name,
    family: controls.family.value,
    hidden: hidden.map(({ name }) => name).join(","),
    series: chosen.series.name,
    instance: chosen.matrix.ensemble.instance,
  };
}

function rememberView(axes = {}) {
  if (explorer.attr("aria-busy") === "true") return; // Another study is on its way.
  warn("");
  remember({ ...chosenPoints(), ...axes }, "explorer");
}

function notify(notice, text) {
  explorer.select(notice).text(text).property("hidden", !text);
}

const warn = (text) => notify(".absent", text);

function warnOfInstance(instance) {
  const end = study.matrices.length < study.total ? ", and its tables have them all." : ".";
  warn(`Instance ${instance} is not on this page. The study's instances run from 0 to ${grouped(study.total - 1)}${end}`);
}

// The axes that the address asks for, unless they would leave the study's plot empty.
function setAxes(view) {
  const opening = openingView(study);
  const asked = {
    baseline: Object.hasOwn(BASELINES, view.baseline) ? view.baseline : opening.baseline,
    across: Object.hasOwn(AXES, view.across) ? view.across : opening.across,
    distance: view.distance === "yes" || (view.distance !== "no" && opening.distance),
  };
  const plainest = { baseline: "line", across: "instance" };
  const hasPoints = (axes) => pointsOn(axes, study.series).some((point) => point.fits);
  const axes = [asked, opening, plainest].find(hasPoints) ?? asked;
  controls.baseline.value = axes.baseline;
  controls.across.value = axes.across;
  controls.distance.checked = axes.distance;
  axesNote = axes === asked ? "" : `This study has no value for ${inWords(asked)}, so it is shown on other axes.`;
}

// Show the view that the address asks for. It is anyone's text, so each value only picks among ours.
async function openView(asked) {
  const names = [...controls.study.options].map(({ value }) => value);
  const known = !asked.study || names.includes(asked.study);
  const view = known ? asked : {};
  const name = view.study || names[0];
  controls.study.value = name;
  explorer.attr("aria-busy", true);
  const loaded = study?.name === name ? study : await loadStudy(name);
  if (name !== controls.study.value) return; // Another was chosen meanwhile.
  study = loaded;

  const families = [...new Set(study.matrices.map(familyOf))];
  controls.family.replaceChildren(new Option("all", ""), ...families.map((family) => new Option(family, family)));
  controls.family.value = families.includes(view.family) ? view.family : "";
  setAxes(view);
  offerSeries((view.hidden ?? "").split(","));

  const matrix = study.matrices.find(({ ensemble }) => ensemble.instance === view.instance);
  chosen = matrix && { matrix, series: study.series.find(({ name }) => name === view.series) };
  redraw(Boolean(chosen));
  warn(known ? "" : `This report has no study “${asked.study}”, so it shows its first.`);
  if (view.instance && !matrix) warnOfInstance(view.instance);
  explorer.attr("aria-busy", false);
}

controls.study.addEventListener("change", () => visit(wholeStudy(controls.study.value), "explorer"));
for (const control of [controls.baseline, controls.across, controls.distance]) {
  control.addEventListener("change", () => {
    axesNote = "";
    redraw();
    rememberView(chosenAxes());
  });
}
for (const control of [controls.family, explorer.select(".series").node()]) {
  control.addEventListener("change", () => {
    redraw();
    rememberView();
  });
}
// A key that is held down counts once, since browsers limit how often the address may change.
plot.frame.addEventListener("keyup", () => rememberView());
plot.frame.addEventListener("click", () => rememberView());
explorer.select("[name=instance]").on("change", function goToInstance() {
  const asked = this.value;
  const point = pointOf(asked.replace(/[\s,]/g, ""));
  plot.mark(undefined);
  choose(point ?? chosen);
  rememberView();
  if (!point) warnOfInstance(asked);
});
new ResizeObserver(() => study && redraw(true)).observe(plot.frame);
