"""The web page, used in headless Chromium as a person would use it."""

import contextlib
import csv
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

from browser import Page, server

EXAMPLES = pathlib.Path("examples")
MOTION_CARDS = ["summary", "plane", "bottlenecks", "joints", "timing"]

# One second to full speed, two at it and one to stop.
TRAPEZOID = {
    "path": {"waypoints": [[0], [3]]},
    "limits": {"velocity": 1, "acceleration": 1},
    "output": {"sample_period": 0.01},
}
HOSTILE = "</textarea><img src=x onerror=alert(1)>'\"$(echo run)`echo run`\nJSON\n"


def example(name):
    return json.loads((EXAMPLES / name).read_text())


def shell(command, **variables):
    environment = {**os.environ, "no_proxy": "127.0.0.1", **variables}
    return json.loads(subprocess.check_output(["sh", "-c", command], env=environment))


class PageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        stack = contextlib.ExitStack()
        cls.addClassCleanup(stack.close)
        cls.folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
        cls.url = stack.enter_context(server())
        cls.page = Page(cls.folder)
        stack.callback(cls.page.driver.quit)

    def setUp(self):
        self.page.resize(1440, 900)
        self.page.open(self.url)

    def tearDown(self):
        self.assertEqual(self.page.complaints(), [])

    def assert_duration(self, seconds):
        shown = float(self.page.facts("summary")["Duration"].removesuffix(" s"))
        self.assertAlmostEqual(shown, seconds, delta=0.005 * seconds)

    def limit_values(self, kind):
        return {y for label, values in self.page.lines(kind) if not label for y in values}

    def test_every_example_is_shown_wide_and_narrow(self):
        for path in sorted(EXAMPLES.glob("*.json")):
            with self.subTest(path.name):
                self.page.pick(path.name)
                expected = MOTION_CARDS
                if path.name.startswith("infeasible"):
                    expected = ["problem", "plane"]
                elif path.name.endswith(".sets.json"):
                    expected = ["summary", "plane", "timing"]
                self.assertEqual(self.page.cards(), expected, self.page.text("#problem"))
                for name, width in (("narrow", 380), ("wide", 1440)):
                    self.page.screenshot(f"{path.name.split('.')[0]}-{name}", width)
                    used = self.page.script("return document.documentElement.scrollWidth")
                    self.assertLessEqual(used, width)

    def test_a_trapezoid_is_plotted_and_explained(self):
        self.page.solve(json.dumps(TRAPEZOID))
        self.assert_duration(4)
        plane = dict(self.page.lines("plane"))
        self.assertAlmostEqual(max(plane["profile"]), 1)
        self.assertAlmostEqual(plane["controllable"][0], 1)
        self.assertAlmostEqual(max(dict(self.page.lines("position"))["joint 0"]), 3)
        self.assertEqual(self.limit_values("acceleration"), {-1, 1})
        bars = self.page.chart("bottlenecks", "chart.data.datasets[0].data.map(d => d.stretch)")
        (cruise,) = [bar for bar in bars if bar["limit"] == "velocity"]
        self.assertAlmostEqual(cruise["from_time"], 1, delta=0.1)
        self.assertAlmostEqual(cruise["to_time"], 3, delta=0.1)
        self.assertRegex(self.page.text("#timing"), "(?s)parse.*backward.*forward.*total")

    def test_limits_follow_zones_joints_and_the_robot(self):
        self.page.pick("slow_zone.json")
        self.assertEqual(self.limit_values("velocity"), {-2, -0.5, 0.5, 2})
        self.page.pick("jerk.json")
        self.assertEqual(self.limit_values("jerk"), {-40, 40})
        self.page.pick("torque_payload.json")
        self.page.find("#joint-choice :nth-child(3)").click()
        self.assertEqual([label for label, _ in self.page.lines("torque")], ["shoulder", "", ""])
        self.assertEqual(self.limit_values("position"), {-2.3, 2.3})

    def test_an_infeasible_request_shows_its_cause(self):
        self.page.pick("infeasible_start.json")
        self.assertIn("Feasible speed", self.page.facts("problem"))
        cause = self.page.chart("plane", "chart.config.plugins[0].cause")
        self.assertEqual(cause, "Acceleration of shoulder")

    def test_a_path_out_of_range_shows_the_joint(self):
        request = example("torque_payload.json")
        request["path"]["waypoints"][1][1] = 2.5
        with server("--robots", "examples/robots") as url:
            self.page.open(url)
            self.page.solve(json.dumps(request))
        lines = dict(self.page.lines("plane"))
        self.assertGreater(max(lines["shoulder"]), 2.49)
        self.assertEqual(lines[""], [2.3, 2.3])
        self.page.screenshot("out_of_range-wide", 1440)

    def test_bad_text_gets_the_servers_verdict(self):
        repeated = json.dumps(TRAPEZOID).replace('"velocity": 1', '"velocity": 1, "velocity": 9')
        for text, title in (
            ("", "Malformed json"),
            (repeated, "Malformed json"),
            (json.dumps({**TRAPEZOID, "limit": {}}), "Invalid request"),
        ):
            self.page.solve(text)
            self.assertEqual(self.page.cards(), ["problem"])
            self.assertEqual(self.page.text("#problem-title"), title)

    def test_unusual_requests_are_shown(self):
        for form in ("csv", "ros2"):
            self.page.solve(
                json.dumps({**TRAPEZOID, "output": {"sample_period": 1, "format": form}})
            )
            self.assert_duration(4)
        self.page.solve(json.dumps({**TRAPEZOID, "grid": 20000, "passes": "forward-backward"}))
        self.assertLess(len(dict(self.page.lines("plane"))["reachable"]), 7000)
        self.page.solve(json.dumps({**TRAPEZOID, "path": {"waypoints": [[1], [1]]}}))
        self.assertEqual(self.page.cards(), ["summary", "timing"])
        push = {"type": "second_order", "a": [1], "set": {"lower": [-1], "upper": [1]}}
        self.page.solve(json.dumps({"grid": [0, 0.5, 1], "constraints": [push]}))
        self.assert_duration(2)
        self.assertNotIn("joints", self.page.cards())

    def test_files_are_dropped_or_opened_in_any_encoding(self):
        text = json.dumps({**TRAPEZOID, "id": "Süd"}, ensure_ascii=False)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be"):
            self.page.drop(text.encode(encoding))
            self.assertEqual(self.page.text("#summary-title"), "Süd")
        self.page.find("#file").send_keys(str((EXAMPLES / "avp.sets.json").resolve()))
        self.page.until(lambda: "End speeds" in self.page.text("#summary"))

    def test_the_csv_is_the_trajectory(self):
        self.page.solve(json.dumps(TRAPEZOID))
        self.page.find("#csv").click()
        download = self.folder / "trajectory.csv"
        self.page.until(lambda: download.exists() and download.stat().st_size)
        rows = list(csv.DictReader(download.read_text().splitlines()))
        self.assertEqual((rows[1]["time"], rows[-1]["position_0"]), ("0.01", "3.0"))

    def test_users_text_stays_text_in_the_page_and_the_shell(self):
        request = {**TRAPEZOID, "id": HOSTILE, "joint_names": [HOSTILE]}
        self.page.solve(json.dumps(request))
        self.assertEqual(self.page.text("#summary-title"), HOSTILE)
        self.assertEqual(self.page.text("#joint-choice :last-child"), HOSTILE)
        self.assertEqual(shell(self.page.text("#curl"))["id"], HOSTILE)
        for text in (json.dumps({**request, "start": {"speed": 9}}), "{\nJSON\necho run"):
            self.page.solve(text)
            self.assertIn("code", shell(self.page.text("#curl")))
            self.assertEqual(self.page.script("return document.images.length"), 1)

    def test_the_token_is_asked_for(self):
        token = "0123456789abcdef0123456789abcdef"
        (self.folder / "token").write_text(token)
        with server("--token-file", self.folder / "token") as url:
            self.page.driver.get(url)
            for note, answer in (("--token-file", "wrong"), ("refused", token)):
                self.page.until(lambda note=note: note in self.page.find("#token-note").text)
                self.page.screenshot("token-narrow", 380)
                self.page.find("#token").send_keys(answer + "\n")
            self.page.await_answer()
            self.assertEqual(self.page.cards(), MOTION_CARDS)
            self.assertNotIn(token, self.page.text("#curl"))
            self.assertIn("duration", shell(self.page.text("#curl"), TOKEN=token))

    def test_a_server_that_has_gone_is_reported(self):
        with server() as url:
            self.page.open(url)
        self.page.solve(json.dumps(TRAPEZOID))
        self.assertEqual(self.page.text("#problem-title"), "No answer")


if __name__ == "__main__":
    unittest.main()
