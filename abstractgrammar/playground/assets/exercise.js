// An exercise: its task and verdict for the student, and the form in which a teacher makes one.
import { block } from "./blocks.js";
import { all, byId, showText } from "./elements.js";
import { offerDownload } from "./results.js";

let made = null; // the text of the exercise that the form describes

export function showExerciseState({ exercise, task, answerIn, pane }) {
  byId("task-panel").hidden = !exercise;
  byId("task-text").textContent = task;
  byId("setting").hidden = Boolean(exercise);
  for (const part of all("[data-kind]")) part.hidden = part.dataset.kind !== answerIn;
  if (pane === "exercise") byId("system-panel").hidden = answerIn !== "system";
  document.body.classList.toggle("writes-system", pane === "exercise" && answerIn === "system");
}

export function showExercise(answer) {
  showText("task-verdict", answer.verdict);
  byId("task-verdict").className = answer.passed ? "yes" : "no";
  byId("exercise-blocks").replaceChildren(...(answer.blocks ?? []).map(block));
  made = answer.made;
  byId("share-exercise").setAttribute("aria-disabled", !made);
  offerDownload("save-exercise", "exercise.toml", "application/toml", made);
}

/** What a student's page begins with. Of the teacher's own answer, it shows nothing. */
export function stateForStudent({ task, answerIn, grammar, notation, sentence, normalForm }) {
  const empty = { grammar: "", sentence: "", notation }; // some notations cannot be detected
  const given = answerIn === "system" ? { grammar, notation, sentence, normalForm } : empty;
  return { exercise: made, task, answerIn, pane: "exercise", ...given };
}
