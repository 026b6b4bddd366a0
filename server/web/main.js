// The editor, and what its controls do.
import { showAnswer } from "./answer.js";
import { byId, element } from "./dom.js";
import { loadExamples, routeOf } from "./examples.js";
import { curlCommand } from "./service.js";
import { fetchCsv, solve } from "./solve.js";

const FIRST_EXAMPLE = "pick_and_place.json";

const editor = byId("request"), route = byId("route"), picker = byId("example");
let shown = null; // the answer on the page
let attempts = 0; // only the latest attempt's answer is shown

const failure = (error) => ({ problem: { code: "no_answer", detail: `${error.message}.` } });

function showCurl() {
  byId("curl").textContent = curlCommand(`v1/${route.value}`, editor.value);
  byId("copy").textContent = "Copy";
}

function show(answer) {
  shown = answer;
  showAnswer(answer);
  showCurl();
  byId("answer").setAttribute("aria-busy", false);
}

async function solveRequest() {
  const attempt = ++attempts;
  byId("answer").setAttribute("aria-busy", true);
  const answer = await solve(route.value, editor.value).catch(failure);
  if (attempt === attempts) show(answer);
}

function load(name, text) {
  editor.value = text;
  route.value = routeOf(name);
  return solveRequest();
}

/** As the server reads a body: UTF-8, or UTF-16 as PowerShell writes it. */
function decode(bytes) {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  return new TextDecoder(first === 0xfe || first === 0 ? "utf-16be" : "utf-8").decode(bytes);
}

function openFile(file) {
  picker.value = "";
  byId("answer").setAttribute("aria-busy", true);
  file.arrayBuffer().then(
    (buffer) => load(file.name, decode(new Uint8Array(buffer))), (error) => show(failure(error)));
}

async function downloadCsv() {
  const answer = await fetchCsv(shown.csvRequest).catch(failure);
  if (answer.problem) return show(answer);
  const link = element("a", { href: URL.createObjectURL(answer.csv), download: "trajectory.csv" });
  link.click();
  URL.revokeObjectURL(link.href);
}

/** navigator.clipboard does not exist on plain HTTP, which is what a factory network often has. */
function copyCurl() {
  getSelection().selectAllChildren(byId("curl"));
  byId("copy").textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
}

function acceptFiles() {
  const highlight = (on) => byId("editor").classList.toggle("dropping", on);
  const onFiles = (type, handle) => document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    highlight(type === "dragover");
    if (handle) handle(event.dataTransfer.files[0]);
  });
  onFiles("dragover");
  onFiles("dragleave");
  onFiles("drop", openFile);
  byId("open").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    if (target.files.length) openFile(target.files[0]);
    target.value = ""; // so that the same file can be opened again
  };
}

async function offerExamples() {
  const examples = await loadExamples();
  picker.append(...examples.map(({ file, title }) => element("option", { value: file }, title)));
  picker.onchange = () => {
    const example = examples.find(({ file }) => file === picker.value);
    if (example) load(example.file, example.text);
  };
  if (editor.value) return solveRequest(); // typed meanwhile, or kept by the browser on a reload
  picker.value = FIRST_EXAMPLE;
  picker.onchange();
}

editor.oninput = () => {
  picker.value = "";
  showCurl();
};
editor.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) solveRequest();
};
route.onchange = showCurl;
byId("solve").onclick = solveRequest;
byId("csv").onclick = downloadCsv;
byId("copy").onclick = copyCurl;
acceptFiles();
offerExamples().catch((error) => show(failure(error)));
