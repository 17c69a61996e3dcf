"use strict";

const control = id => document.getElementById(id);
const all = selector => [...document.querySelectorAll(selector)];
const MOST_NAMED = 12;

const panes = all(".live").map(element => ({
  element,
  location: JSON.parse(element.dataset.location),
  embedded: JSON.parse(element.dataset.embedded),
  leftOut: JSON.parse(element.dataset.leftOut),
}));

function holds(ranges, character) {
  const code = character.codePointAt(0);
  return ranges.some(([first, last]) => first <= code && code <= last);
}

function named(characters) {
  const labels = characters.slice(0, MOST_NAMED).map(character => {
    const code = character.codePointAt(0).toString(16).toUpperCase().padStart(4, "0");
    return /[\p{C}\p{M}\p{Z}]/u.test(character) ? `U+${code}` : `U+${code} ${character}`;
  });
  const more = characters.length - labels.length;
  return labels.join(", ") + (more ? ` and ${more} more` : "");
}

// A browser takes a missing character from another font in silence, which would mislead here.
function missingNotice(pane, text) {
  const typed = new Set(text.replace(/[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, ""));
  const missing = [...typed].filter(character => !holds(pane.embedded, character));
  const leftOut = missing.filter(character => holds(pane.leftOut, character));
  const lacking = missing.filter(character => !leftOut.includes(character));
  const sentences = [];
  if (lacking.length) sentences.push(`The font lacks ${named(lacking)}.`);
  if (leftOut.length) {
    sentences.push(`This page's subset lacks ${named(leftOut)}; make the proof again with --text.`);
  }
  if (missing.length) sentences.push("Another font stands in.");
  return sentences.join(" ");
}

function featureSettings(pane) {
  const values = new Map();
  for (const box of all("[data-feature]")) {
    values.set(box.dataset.feature, box.checked ? box.value : 0);
  }
  // The browser applies vert by itself, to upright text only. An application uses vrt2 in its place.
  if (values.get("vrt2") && "hasVrt2" in pane.element.dataset) values.set("vert", 0);
  else if (values.get("vert")) values.delete("vert");
  return [...values].map(([tag, value]) => `"${tag}" ${value}`).join(", ");
}

// Each font stays where HarfBuzz drew it until the reader moves a slider. An axis must always be
// set, or the browser would choose the weight 400.
function variationSettings(pane) {
  const location = {...pane.location};
  for (const slider of all("[data-axis][data-is-moved]")) location[slider.dataset.axis] = slider.value;
  return Object.entries(location).map(([tag, value]) => `"${tag}" ${value}`).join(", ");
}

function update() {
  const text = control("text").value;
  const language = control("language").value;
  for (const slider of all("input[type=range]")) {
    slider.nextElementSibling.textContent = Number(Number(slider.value).toFixed(2));
  }
  for (const pane of panes) {
    pane.element.textContent = text;
    pane.element.lang = language === "und" ? "" : language;
    pane.element.classList.toggle("mixed", control("mixed").checked);
    pane.element.classList.toggle("trim", control("trim").checked);
    Object.assign(pane.element.style, {
      fontSize: `${control("size").value}px`,
      fontFeatureSettings: featureSettings(pane),
      fontVariationSettings: variationSettings(pane),
    });
    control(`${pane.element.id}-missing`).textContent = missingNotice(pane, text);
  }
}

control("controls").addEventListener("input", event => {
  event.target.dataset.isMoved = "";
  update();
});
update();

// A browser that refuses a font falls back on another one too.
for (const font of document.fonts) {
  font.load().catch(() => {
    control(font.family).hidden = true;
    control(`${font.family}-refused`).hidden = false;
  });
}
