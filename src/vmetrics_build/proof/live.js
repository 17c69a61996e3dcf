"use strict";

const control = id => document.getElementById(id);
const all = selector => [...document.querySelectorAll(selector)];
const MOST_NAMED = 12;
const WIDEST_BAND = 600; // pixels: so much fits on a sheet of paper
const NOT_DRAWN = /[\p{Cc}\p{Default_Ignorable_Code_Point}]/u;

const panes = all(".pane").map(element => ({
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
function isMissing(pane, character) {
  return !NOT_DRAWN.test(character) && !holds(pane.embedded, character);
}

function withMissingMarked(pane, text) {
  const parts = [""];
  for (const character of text) {
    if (isMissing(pane, character)) {
      const mark = Object.assign(document.createElement("mark"), {textContent: character});
      mark.title = "From another font";
      parts.push(mark, "");
    } else {
      parts[parts.length - 1] += character;
    }
  }
  return parts.filter(Boolean);
}

function missingNotice(pane, text) {
  const missing = [...new Set(text)].filter(character => isMissing(pane, character));
  const leftOut = missing.filter(character => holds(pane.leftOut, character));
  const lacking = missing.filter(character => !leftOut.includes(character));
  const sentences = [];
  if (lacking.length) sentences.push(`The font lacks ${named(lacking)}.`);
  if (leftOut.length) {
    sentences.push(`This page's subset lacks ${named(leftOut)}; make the proof again with --text.`);
  }
  if (missing.length) sentences.push("Another font stands in for each marked character.");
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

// Each font stays where HarfBuzz drew it while a slider is at its first value. An axis must always
// be set, or the browser would choose the weight 400.
function variationSettings(pane) {
  const location = {...pane.location};
  for (const slider of all("[data-axis]")) {
    const isMoved = Number(slider.value) !== Number(slider.defaultValue);
    if (isMoved) location[slider.dataset.axis] = slider.value;
  }
  return Object.entries(location).map(([tag, value]) => `"${tag}" ${value}`).join(", ");
}

// Return how many of the words a band holds, if it may be so wide. It takes at least one.
function wordsThatFit(band, words, width) {
  const fits = count => {
    band.textContent = words.slice(0, count).join("");
    return band.offsetWidth <= width;
  };
  if (fits(words.length)) return words.length;
  let [fitting, tooMany] = [1, words.length];
  while (tooMany - fitting > 1) {
    const middle = (fitting + tooMany) >> 1;
    if (fits(middle)) fitting = middle;
    else tooMany = middle;
  }
  return fitting;
}

// Vertical text grows sideways, where a phone and a printer would cut it off. So the columns that
// do not fit go into further bands, which the page can put below the first.
function setInBands(pane, text) {
  const width = Math.min(pane.element.clientWidth, WIDEST_BAND);
  const segments = new Intl.Segmenter(undefined, {granularity: "word"}).segment(text);
  const words = [...segments].map(({segment}) => segment);
  pane.element.replaceChildren();
  do {
    const band = pane.element.appendChild(document.createElement("div"));
    band.className = "live";
    const taken = words.splice(0, wordsThatFit(band, words, width));
    band.replaceChildren(...withMissingMarked(pane, taken.join("")));
  } while (words.length);
}

// The controls are not printed, so this sentence says what they are set to.
function describeSettings() {
  const axes = all("[data-axis]").map(slider => `${slider.dataset.axis} ${slider.value}`);
  const features = all("[data-feature]:checked").map(box => box.dataset.feature);
  const switches = all("#mixed:checked, #trim:checked").map(box => box.labels[0].textContent);
  return [
    `Size: ${control("size").value} px`,
    `Language: ${control("language").selectedOptions[0].textContent}`,
    `Features: ${features.join(", ") || "none"}`,
    ...axes,
    ...switches,
  ].join(". ") + ".";
}

function update() {
  const text = control("text").value;
  const language = control("language").value;
  for (const slider of all("input[type=range]")) {
    slider.nextElementSibling.textContent = Number(Number(slider.value).toFixed(2));
  }
  control("settings").textContent = describeSettings();
  for (const pane of panes) {
    pane.element.lang = language === "und" ? "" : language;
    pane.element.classList.toggle("mixed", control("mixed").checked);
    pane.element.classList.toggle("trim", control("trim").checked);
    Object.assign(pane.element.style, {
      fontSize: `${control("size").value}px`,
      fontFeatureSettings: featureSettings(pane),
      fontVariationSettings: variationSettings(pane),
    });
    setInBands(pane, text);
    control(`${pane.element.id}-missing`).textContent = missingNotice(pane, text);
  }
}

control("controls").addEventListener("input", update);
// After a reload, a browser may give the controls their old values without an input event.
for (const event of ["pageshow", "resize"]) addEventListener(event, update);
update();

// A browser that refuses a font falls back on another one too.
for (const font of document.fonts) {
  font.load().then(update, () => {
    control(font.family).hidden = true;
    control(`${font.family}-refused`).hidden = false;
  });
}
