import type { RunData, StudyData } from "./data";
import { html } from "./dom";
import { runReport } from "./run";
import { studyReport } from "./study";

const data: RunData | StudyData = JSON.parse(document.getElementById("data")?.textContent ?? "");
document.title = `${data.title} · quesat`;
document
  .querySelector("main")
  ?.replaceChildren(html("h1", {}, data.title), ...(data.kind === "run" ? runReport(data) : studyReport(data)));
