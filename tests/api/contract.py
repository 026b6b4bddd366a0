"""Holds a real server to api/openapi.json. Run from the repository's root.

contract.py PROGRAM             the description is valid, and real answers conform to it
contract.py PROGRAM SECONDS     schemathesis sends generated requests for so long
"""

import contextlib
import http.client
import json
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

import jsonschema
import openapi_spec_validator

DESCRIPTION = json.loads(pathlib.Path("api/openapi.json").read_text(encoding="utf-8"))
SAMPLES = sorted(pathlib.Path("tests/fuzz/corpus/request").glob("*.json"))


@contextlib.contextmanager
def serving(*flags):
    """Yields the port of a new server on loopback."""
    command = [sys.argv[1], "serve", "--port", "0", "--robots", "examples/robots", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield int(server.stdout.readline().rsplit(b":", 1)[1])
        finally:
            server.terminate()
    if server.returncode:
        raise SystemExit(f"the server ended with status {server.returncode}")


def closed(schema):
    """Clients must allow for new fields, but here an undescribed one is a fault."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    strict = {"additionalProperties": False} if "properties" in schema else {}
    return strict | {key: closed(value) for key, value in schema.items()}


COMPONENTS = closed(DESCRIPTION["components"])


def validate(value, media):
    jsonschema.Draft202012Validator({**media["schema"], "components": COMPONENTS}).validate(value)


def resolved(item):
    if "$ref" not in item:
        return item
    _, _, group, name = item["$ref"].split("/")
    return DESCRIPTION["components"][group][name]


def operation(route):
    ((method, described),) = DESCRIPTION["paths"][route].items()
    return method.upper(), described


def request_media(route):
    return operation(route)[1]["requestBody"]["content"]["application/json"]


class Contract(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.port = cls.enterClassContext(serving())

    def exchange(self, route, body=None, name="", port=None):
        """Returns the status and the body of an answer, having checked that it conforms."""
        method, described = operation(route)
        connection = http.client.HTTPConnection("127.0.0.1", port or self.port, timeout=120)
        with contextlib.closing(connection):
            connection.request(method, route.format(name=name), body)
            response = connection.getresponse()
            text = response.read().decode()
        expected = resolved(described["responses"][str(response.status)])
        kind = response.headers.get_content_type()
        answer = json.loads(text) if kind.endswith("json") else text
        validate(answer, expected["content"][kind])
        for header in expected.get("headers", {}).keys() - {"Retimer-Warnings"}:
            self.assertIn(header, response.headers)
        return response.status, answer

    def test_the_description_is_valid_and_served(self):
        openapi_spec_validator.validate(DESCRIPTION)
        self.assertEqual(self.exchange("/openapi.json"), (200, DESCRIPTION))

    def test_every_feature_is_described(self):
        routes = {"sets": "/v1/sets", "batch": "/v1/batch"}
        self.assertTrue(SAMPLES)
        for sample in SAMPLES:
            with self.subTest(sample.name):
                kind = sample.name.split("-")[0]
                route = routes.get(kind, "/v1/retime")
                status, answer = self.exchange(route, sample.read_bytes())
                self.assertEqual(status == 200, kind != "refused", answer)
                if kind in ("retime", "sets"):
                    validate(json.loads(sample.read_bytes()), request_media(route))

    def test_the_examples_work(self):
        for route in ("/v1/retime", "/v1/sets", "/v1/batch"):
            for name, example in request_media(route)["examples"].items():
                with self.subTest(name):
                    validate(example["value"], request_media(route))
                    status, answer = self.exchange(route, json.dumps(example["value"]))
                    self.assertEqual(status, 200, answer)

    def test_the_examples_of_answers_conform(self):
        for route in DESCRIPTION["paths"]:
            for response in operation(route)[1]["responses"].values():
                for media in resolved(response)["content"].values():
                    if "example" in media:
                        validate(media["example"], media)

    def test_the_other_routes(self):
        for route in DESCRIPTION["paths"]:
            if operation(route)[0] == "GET":
                self.assertEqual(self.exchange(route, name="example_arm")[0], 200, route)
        self.assertEqual(self.exchange("/v1/robots/{name}", name="none")[0], 404)
        late = {"path": {"waypoints": [[0]]}, "timeout": 1e-9}
        self.assertEqual(self.exchange("/v1/retime", json.dumps(late))[0], 504)

    def test_the_token_guards_the_routes_that_say_so(self):
        with tempfile.NamedTemporaryFile("w") as token:
            print("a-token-for-this-test-only", file=token, flush=True)
            with serving("--token-file", token.name) as port:
                for route in DESCRIPTION["paths"]:
                    is_open = operation(route)[1].get("security") == []
                    status, _ = self.exchange(route, name="example_arm", port=port)
                    self.assertEqual(status, 200 if is_open else 401, route)

    def test_a_departure_would_be_caught(self):
        media = {"schema": {"$ref": "#/components/schemas/Warning"}}
        validate({"code": "", "detail": ""}, media)
        for wrong in ({"code": ""}, {"code": 1, "detail": ""}, {"code": "", "detail": "", "x": 1}):
            self.assertRaises(jsonschema.ValidationError, validate, wrong, media)

    def test_the_manual_lists_exactly_the_warnings_that_exist(self):
        sources = [file for top in ("core", "api") for file in pathlib.Path(top).rglob("*.c")]
        code = "".join(file.read_text(encoding="utf-8") for file in sources)
        manual = pathlib.Path("docs/api.md").read_text(encoding="utf-8").split("## Warnings")[1]
        first_cells = "".join(re.findall(r"^\|[^|]*", manual, re.MULTILINE)[2:])
        self.assertEqual(
            set(re.findall(r'add_warning\([^",]*,\s*"(\w+)"', code)),
            set(re.findall(r"`(\w+)`", first_cells)),
        )


def generate_requests(seconds):
    settings = pathlib.Path("tests/api/schemathesis.toml").resolve()
    limits = ["--timeout", "2", "--max-gridpoints", "20000", "--max-samples", "20000"]
    with serving(*limits) as port, tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "schemathesis.cli", "--config-file", str(settings), "run"]
        command += [f"http://127.0.0.1:{port}/openapi.json", "--max-time", seconds, *sys.argv[3:]]
        return subprocess.run(command, cwd=scratch, check=False).returncode


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(generate_requests(sys.argv[2]))
    unittest.main(argv=sys.argv[:1])
