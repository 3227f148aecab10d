function standaloneSvg(figure) {
  const svg = figure.querySelector("svg").cloneNode(true);
  const fonts = document.createElementNS(svg.namespaceURI, "style");
  fonts.textContent = document.getElementById("figure-fonts").textContent;
  svg.querySelector("title").after(fonts);
  return new XMLSerializer().serializeToString(svg);
}

for (const button of document.querySelectorAll("button[data-save]")) {
  button.addEventListener("click", () => {
    const figure = button.closest("figure");
    const format = button.dataset.save;
    const file = format === "svg"
      ? new Blob([standaloneSvg(figure)], { type: "image/svg+xml" })
      : new Blob([figure.dataset.csv], { type: "text/csv" });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = `${figure.dataset.name}.${format}`;
    link.click();
  });
}
