"use strict";
/* exported element, button, choice, table, statusBadge, embedded, fragment, setFragment, isolate,
   slug, download, downloadCsv, onSteeringKeys */

// Every page is built here, from text nodes. Nothing that a user wrote is ever parsed as markup.

/** @typedef {Node | string} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

/** @type {(text: string, title: string, act: () => void) => HTMLButtonElement} */
const button = (text, title, act) => {
  const made = element("button", { type: "button", title, "aria-label": title }, text);
  made.addEventListener("click", act);
  return made;
};

/**
 * A labelled menu. It starts at the fragment's value for `id`, and writes changes there.
 * @param {string} id
 * @param {string} label
 * @param {string[][]} options Each is a value and its text.
 * @param {string} usual
 * @param {() => void} changed
 */
function choice(id, label, options, usual, changed) {
  const items = options.map(([value, text]) => element("option", { value }, text));
  const select = element("select", { id }, ...items);
  const asked = fragment().get(id);
  select.value = asked !== null && options.some(([value]) => value === asked) ? asked : usual;
  select.addEventListener("change", () => {
    setFragment({ [id]: select.value });
    changed();
  });
  return { select, label: element("label", {}, label, select) };
}

/** @type {(header: Child[], rows: Child[][], kind?: string) => HTMLElement} */
const table = (header, rows, kind = "") => {
  const head = element("tr", {}, ...header.map((cell) => element("th", { scope: "col" }, cell)));
  const body = element("tbody");
  for (const row of rows) {
    body.append(element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  }
  const whole = element("table", { class: kind }, element("thead", {}, head), body);
  return element("div", { class: "scroll" }, whole);
};

/**
 * Calls `steer` with 1 or -1 for an arrow key, or with a factor for + and -.
 * @param {HTMLElement} target
 * @param {(right: number, down: number, factor: number, shifted: boolean) => void} steer
 */
function onSteeringKeys(target, steer) {
  /** @type {Record<string, number[] | undefined>} */
  const moves = {
    ArrowLeft: [-1, 0, 1],
    ArrowRight: [1, 0, 1],
    ArrowUp: [0, -1, 1],
    ArrowDown: [0, 1, 1],
    "+": [0, 0, 1.5],
    "=": [0, 0, 1.5],
    "-": [0, 0, 1 / 1.5],
  };
  target.addEventListener("keydown", (event) => {
    const move = moves[event.key];
    if (move && !event.ctrlKey && !event.altKey && !event.metaKey) {
      steer(move[0], move[1], move[2], event.shiftKey);
      event.preventDefault();
    }
  });
}

/** @param {string} text */
const slug = (text) =>
  text
    .toLowerCase()
    .split(/[^a-z0-9]+/)
    .filter(Boolean)
    .join("-");

/** @param {string} status */
const statusBadge = (status) => element("span", { class: `status ${slug(status)}` }, status);

/** @param {string} id Of a script element that holds data. */
const embedded = (id) => /** @type {Element} */ (document.getElementById(id)).textContent || "";

// In a notebook the page is a frame with no address of its own, so it remembers its view here.
let viewKeys = location.hash.slice(1);
const fragment = () => new URLSearchParams(viewKeys);

/** @param {Record<string, string | number | null>} changes Null removes a key. */
function setFragment(changes) {
  const keys = fragment();
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) {
      keys.delete(key);
    } else {
      keys.set(key, typeof value === "number" ? String(Number(value.toPrecision(7))) : value);
    }
  }
  viewKeys = String(keys);
  if (location.protocol !== "about:") {
    history.replaceState(null, "", `#${viewKeys}`);
  }
}

/** Hides all but the parts whose ids the fragment's `only` lists, for a picture of them. */
function isolate() {
  const ids = (fragment().get("only") || "").split(",");
  const parts = ids.flatMap((id) => document.getElementById(id) || []);
  /** @param {Element} parent */
  const prune = (parent) => {
    for (const child of parent.children) {
      if (!parts.some((part) => child.contains(part))) {
        child.setAttribute("hidden", "");
      } else if (!parts.some((part) => part === child)) {
        prune(child);
      }
    }
  };
  if (parts.length > 0) {
    document.body.classList.add("only");
    prune(document.body);
  }
}

/** @type {(name: string, content: Blob) => void} */
const download = (name, content) => {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
};

/** @typedef {string | number | null} Cell */

/** @type {(name: string, rows: Cell[][]) => void} */
const downloadCsv = (name, rows) => {
  /** @param {Cell} value */
  const cell = (value) => {
    if (typeof value !== "string") {
      return Number.isFinite(value) ? String(value) : "";
    }
    // Behind an apostrophe, a spreadsheet takes no text for a formula.
    const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
    return /[",;\r\n]/.test(text) ? `"${text.replace(/"/g, '""')}"` : text;
  };
  const lines = rows.map((row) => `${row.map(cell).join(",")}\n`);
  download(name, new Blob(lines, { type: "text/csv;charset=utf-8" }));
};

// A fragment is read once, as the page is built.
addEventListener("hashchange", () => location.reload());
