// Small tables to fill in, one for each kind of game.

import { h, save } from "../common/dom.js";

const MATRIX = `Defender \\ Attacker,phishing,ransomware,insider
train staff,-2,-9,-6
keep backups,-7,-1,-6
audit access,-6,-8,-2
`;

const WITH_STATES = `# discount: 0.9
state,row_action,column_action,payoff,next_state,probability
safe,monitor,wait,-1,safe,1
safe,monitor,attack,-1,safe,0.9
safe,monitor,attack,-1,breached,0.1
safe,relax,wait,0,safe,1
safe,relax,attack,0,breached,1
breached,restore,hide,-5,safe,1
breached,restore,steal,-8,safe,1
`;

export function templateLinks() {
  /** @type {(text: string, content: string, fileName: string) => HTMLElement} */
  const link = (text, content, fileName) =>
    h("button", { type: "button", class: "link", onclick: () => save(new Blob([content]), fileName) }, text);
  return h(
    "p",
    { class: "muted" },
    ["Start from a template: ", link("a payoff matrix", MATRIX, "matrix.csv")],
    [" or ", link("a game with states", WITH_STATES, "states.csv"), "."],
  );
}
