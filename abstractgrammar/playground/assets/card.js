// The card of syntax, which opens at the notation of the editor whose button was pressed.
import { all, byId, showText } from "./elements.js";

/** The notation that was last found in each editor. */
export const notations = new Map([["system", "system"]]);

function showCard(index, note) {
  byId("card-choice").selectedIndex = index;
  all(".card").forEach((card, place) => (card.hidden = place !== index));
  showText("no-card", note);
}

for (const button of all("[data-card-of]")) {
  button.addEventListener("click", () => {
    const name = notations.get(button.dataset.cardOf);
    const index = all("#card-choice option").findIndex(({ dataset }) => dataset.notations.split(" ").includes(name));
    const note = index < 0 && name ? `The notation ${name} has no card. The manual describes it.` : "";
    showCard(Math.max(index, 0), note);
  });
}
byId("card-choice").addEventListener("change", ({ target }) => showCard(target.selectedIndex));
