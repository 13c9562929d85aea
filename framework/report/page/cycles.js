"use strict";
/* exported CyclePlots */

/** Plots of the results that a diagnostic gives for each cycle. */
class CyclePlots {
  /** @param {Run[]} runs */
  constructor(runs) {
    this.runs = runs.map((run) => ({ name: run.name, results: resultsOf(run) }));
    const all = new Map(this.runs.flatMap(({ results }) => [...results]));
    // A result with words is a code, which has no size to plot.
    const plotted = [...all].filter(([key, last]) =>
      this.runs.some(({ results }) => {
        const { value } = results.get(`${key}_cycles`) || {};
        return Array.isArray(value) && value.length > 1 && !last.text;
      })
    );
    this.cards = plotted
      .filter(([, last]) => last.headline)
      .map(([key, last]) => this.cardOf(key, last));
    const others = plotted.filter(([, last]) => !last.headline);
    const options = others.map(([key, { label }]) => [key, `${label} (${key})`]);
    const grid = element("div", { class: "grid" }, ...this.cards.map(({ card }) => card.element));
    const heading = element("h2", {}, "Cycle by cycle");
    this.element = element("section", { id: "cycles" }, heading, grid);
    this.element.hidden = plotted.length === 0;
    if (others.length > 0) {
      const chosen = () => this.cardOf(...others[menu.select.selectedIndex]);
      const menu = choice("cycles", "Also show", options, options[0][0], () => {
        const [old] = this.cards.splice(-1, 1, chosen());
        old.card.element.replaceWith(this.cards[this.cards.length - 1].card.element);
        this.draw();
      });
      menu.select.id = "cycle-result";
      this.cards.push(chosen());
      grid.append(this.cards[this.cards.length - 1].card.element);
      grid.before(element("p", { class: "controls" }, menu.label));
    }
  }

  /**
   * A list, such as each chamber's diameter, gets a line for each of its values.
   * @param {string} key
   * @param {Result} last
   */
  cardOf(key, { label = key, unit = "" }) {
    const lines = this.runs.flatMap(({ name, results }) => {
      const { value } = results.get(`${key}_cycles`) || {};
      const rows = (Array.isArray(value) ? value : []).map((row) => [row].flat());
      return (rows[0] || []).map((_, k, first) => ({
        label: [this.runs.length > 1 ? name : "", first.length > 1 ? k + 1 : ""].join(" ").trim(),
        data: rows.map((row, cycle) => ({ x: cycle + 1, y: row[k] })),
      }));
    });
    const title = titled(label, typeset(unit));
    const rows = () => [
      ["cycle", "line", titled(key, unit)],
      ...lines.flatMap((line) => line.data.map(({ x, y }) => [x, line.label, y])),
    ];
    const card = new PlotCard(`cycles-${slug(key)}`, label, rows, key);
    return { card, lines, title, drawn: false };
  }

  /** Once the section is in the page. */
  draw() {
    for (const plot of this.cards) {
      if (plot.drawn || plot.card.element.closest("[hidden]")) {
        continue;
      }
      plot.card.draw(
        plot.lines.map((line, k) => ({ ...line, showLine: true, ...lineStyle(k) })),
        { title: "Cycle", ticks: { precision: 0 } },
        { title: plot.title, grace: "5%" }
      );
      plot.drawn = true;
    }
  }
}
