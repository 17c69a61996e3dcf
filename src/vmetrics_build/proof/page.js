// A browser that refuses a font falls back to another in silence, which would mislead here.
for (const font of document.fonts) {
  font.load().catch(() => {
    document.getElementById(font.family).hidden = true;
    document.getElementById(font.family + "-refused").hidden = false;
  });
}
