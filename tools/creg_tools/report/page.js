// Shows a point's <title> at once, and on a touch screen, where browsers never show it.
const tooltip = document.getElementById("tooltip");
document.addEventListener("pointerover", ({ target }) => {
  tooltip.hidden = !target.matches(".point");
  if (tooltip.hidden) return;
  const title = target.querySelector("title");
  if (title) {
    target.dataset.text = title.textContent;
    title.remove();
  }
  tooltip.textContent = target.dataset.text;
  const point = target.getBoundingClientRect();
  const room = document.documentElement.clientWidth - tooltip.offsetWidth - 4;
  const above = point.top - tooltip.offsetHeight - 6;
  tooltip.style.left = `${Math.max(4, Math.min(point.left, room))}px`;
  tooltip.style.top = `${above < 0 ? point.bottom + 6 : above}px`;
});
document.addEventListener("scroll", () => (tooltip.hidden = true));

// A legend's box hides its curve in every panel of the figure.
document.addEventListener("change", ({ target }) => {
  const parts = target.closest("figure").querySelectorAll(`[data-curve="${target.value}"]`);
  for (const part of parts) part.classList.toggle("unticked", !target.checked);
});
