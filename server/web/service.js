// Calls to the server that sent this page. The token lives only as long as the page does.
import { byId } from "./dom.js";

let token = null;

/** Resolves to false if the user declines. */
function askForToken() {
  const dialog = byId("token-dialog"), input = byId("token");
  byId("token-note").textContent = token === null
    ? "It is in the file that the server's --token-file names."
    : "The server refused that token.";
  input.value = dialog.returnValue = "";
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    if (dialog.returnValue === "use") token = input.value.trim();
    resolve(dialog.returnValue === "use");
  }, { once: true }));
}

/** A GET, or with a body a POST, that is repeated for as long as the user offers tokens. */
export async function call(path, body) {
  for (;;) {
    const response = await fetch(path, {
      method: body === undefined ? "GET" : "POST",
      headers: token === null ? {} : { Authorization: `Bearer ${token}` },
      body,
    });
    if (response.status !== 401 || !await askForToken()) return response;
  }
}

/** The problem document of a failed call, also where a proxy answered with something else. */
export async function problemOf(response) {
  const problem = await response.json().catch(() => null);
  return problem && problem.code && problem.detail
    ? problem
    : { code: "no_answer", detail: `The answer had status ${response.status}. Try again.` };
}

/** A shell command that posts `text`. It names the token by a variable, so it is safe to share. */
export function curlCommand(path, text) {
  let end = "JSON";
  while (text.includes(end)) end += "_";
  const url = new URL(path, document.baseURI).href.replace(/'/g, "%27");
  const header = token === null ? "" : ' -H "Authorization: Bearer $TOKEN"';
  return `curl -s '${url}'${header} --data-binary @- <<'${end}'\n${text.trimEnd()}\n${end}\n`;
}
