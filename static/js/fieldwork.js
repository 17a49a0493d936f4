// "Next plot" is a thumb's width from "Save tree", so leaving a form with readings in it asks first.
const visit = document.querySelector("form.visit");
if (visit) {
  let isUnsaved = visit.querySelector("[role=alert]") !== null;
  visit.addEventListener("input", () => (isUnsaved = true));
  visit.addEventListener("submit", () => (isUnsaved = false));
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
}

const day = document.querySelector("input[data-today]");
if (day && day.value === day.defaultValue) {
  const now = new Date();
  day.valueAsNumber = Date.UTC(now.getFullYear(), now.getMonth(), now.getDate());
}
