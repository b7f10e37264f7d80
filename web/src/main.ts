import type { DesignData, RunData, StudyData, TrustedData } from "./data";
import { designReport } from "./design";
import { html } from "./dom";
import { runReport } from "./run";
import { studyReport } from "./study";
import { themeRules } from "./theme";
import { trustedReport } from "./trusted";

type Data = RunData | TrustedData | StudyData | DesignData;

function reportOf(data: Data): HTMLElement[] {
  if (data.kind === "run") return runReport(data);
  if (data.kind === "trusted") return trustedReport(data);
  return data.kind === "study" ? studyReport(data) : designReport(data);
}

const data: Data = JSON.parse(document.getElementById("data")?.textContent ?? "");
document.title = `${data.title} · quesat`;
document.head.append(html("style", {}, themeRules()));
document.querySelector("main")?.replaceChildren(html("h1", {}, data.title), ...reportOf(data));
