
// Each drawing is one stop for Tab. The arrow keys lead from glyph to glyph, in reading order.
const STEPS = {ArrowDown: 1, ArrowLeft: 1, ArrowUp: -1, ArrowRight: -1};

for (const drawing of all("svg[role=img]")) {
  const glyphs = [...drawing.querySelectorAll(".glyph")];
  glyphs.forEach((glyph, index) => glyph.setAttribute("tabindex", index ? -1 : 0));
  drawing.onkeydown = event => {
    const next = glyphs[glyphs.indexOf(event.target) + STEPS[event.key]];
    if (event.key in STEPS && next) {
      event.preventDefault();
      next.focus();
    }
  };
}

// Chromium makes an SVG element focusable if it listens for focus, so the document listens.
document.addEventListener("focusin", ({target}) => {
  if (target.matches(".glyph")) control("values").textContent = target.firstChild.textContent;
});
document.addEventListener("focusout", () => { control("values").textContent = ""; });
