"""Run by tests/system/python.sh against the installed package, with the program on PATH."""

import datetime
import gc
import html
import os
import re
import subprocess
import tempfile
import types
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from scipy import linalg, signal, sparse

import attensim

A = np.array([[0, 1], [9.81, 0]])
B = np.array([[0.0], [1.0]])
CPU = {"ecu": {"tasks": {"NA": {"period": "10 ms", "wcet": "2 ms", "priority": 1},
                         "1e3": {"period": "10 ms", "wcet": "3 ms", "priority": 2}}}}


def arm(plant=None, controller=None, **loop):
    return {"duration": 1, "loops": {"arm": {"plant": plant or {"A": A, "B": B, "x0": [0.2, 0]},
                                             "controller": controller or {"alpha": 2}, **loop}}}


def plant_of(scenario):
    return attensim.run(scenario, traces=()).scenario["loops"]["arm"]["plant"]


class InAFolder(unittest.TestCase):
    def setUp(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore")


class Scenarios(InAFolder):
    def test_the_package_has_the_programs_version(self):
        self.assertEqual(subprocess.check_output(["attensim", "--version"], text=True).split()[1], attensim.__version__)

    def test_a_dict_gives_the_run_of_the_same_file(self):
        Path("-arm.yaml").write_text("{duration: 1 s, loops: {arm: {plant: {A: '[0 1; 9.81 0]', B: [0, 1], "
                                     "x0: [0.2, 0]}, controller: {alpha: 2}}}}")
        self.assertEqual(attensim.run("-arm.yaml").summary, attensim.run(arm()).summary)

    def test_arrays_of_every_kind_arrive_exactly(self):
        random = np.random.default_rng(1)
        for kind in (np.array, np.asfortranarray, np.matrix, sparse.csr_matrix, pd.DataFrame, np.longdouble):
            exact = A + random.normal(size=(2, 2))
            self.assertEqual(plant_of(arm({"A": kind(exact), "B": B, "x0": np.ones(2, int)}))["A"], exact.tolist())

    def test_a_discrete_system_is_made_continuous(self):
        plant = plant_of(arm(attensim.plant(signal.StateSpace(A, B, np.eye(2), [[0], [0]]).to_discrete(0.01),
                                            x0=[0.2, 0])))
        np.testing.assert_allclose(plant["A"], A, atol=1e-9)
        np.testing.assert_allclose(plant["B"], B, atol=1e-9)
        self.assertNotIn("C", plant)

    def test_any_object_with_the_matrices_is_a_plant_and_keeps_its_own_labels(self):
        system = types.SimpleNamespace(A=-np.eye(2), B=B, C=[[1, 1]], dt=0, state_labels=["x[0]", "x[1]"],
                                       input_labels=["volts"])
        plant = plant_of(arm(system, {"pid": {"kp": 1}, "intervals": 0.01}, reference=[{"value": [1]}]))
        self.assertEqual((plant["C"], plant["inputs"], plant.get("states")), ([[1, 1]], ["volts"], None))

    def test_transfer_functions_keep_their_poles(self):
        nested = types.SimpleNamespace(num=[[np.array([3])]], den=[[np.array([1, 3, 2])]], dt=0)
        for system in (signal.TransferFunction([3], [1, 3, 2]), signal.ZerosPolesGain([], [-1, -2], 3), nested):
            plant = plant_of(arm(system, {"pid": {"kp": 1}, "intervals": 0.01}, reference=[{"value": [1]}]))
            np.testing.assert_allclose(sorted(np.linalg.eigvals(plant["A"])), [-2, -1])

    def test_a_controller_and_a_model_may_be_objects(self):
        gain = signal.StateSpace([[0]], [[0, 0]], [[0]], [[-30, -8]], dt=0.02)
        model = signal.StateSpace(1.01 * A, B, np.eye(2), [[0], [0]])
        result = attensim.run(arm({"A": A, "B": B, "x0": [0.2, 0], "model": model}, {"system": gain}))
        self.assertEqual(result.totals()["mean_interval_ns"], 20_000_000)
        self.assertEqual(result.executions()["u1"][0], -6)
        self.assertEqual(result.scenario["loops"]["arm"]["plant"]["model"]["A"], (1.01 * A).tolist())

    def test_a_controller_brings_its_period_into_an_override(self):
        slow, fast = (signal.StateSpace([[0]], [[0, 0]], [[0]], [[-30, -8]], dt=dt) for dt in (0.02, 0.01))
        scenario, key = arm(controller={"system": slow}), "loops.arm.controller.system"
        self.assertEqual(attensim.run(scenario, set={key: fast}).totals()["mean_interval_ns"], 10_000_000)
        self.assertEqual(list(attensim.sweep(scenario, {key: [fast]}).table["loops.arm.mean_interval_ns"]), [1e7])
        with self.assertRaisesRegex(attensim.InputError, "differ in dt"):
            attensim.sweep(scenario, {key: [slow, fast]})

    def test_an_array_of_times_keeps_its_unit(self):
        result = attensim.run(arm(controller={"alpha": 2, "intervals": pd.to_timedelta([5, 20], unit="ms")}))
        self.assertEqual(result.scenario["loops"]["arm"]["controller"]["intervals"], ["5 ms", "20 ms"])

    def test_a_discrete_system_without_a_period_can_be_given_one(self):
        self.assertEqual(attensim.plant(signal.dlti(0.1, [1, -0.9]), dt=0.25)["dt"], 0.25)

    def test_complex_poles_and_timedeltas(self):
        poles = np.array([-4 + 1j, -4 - 1j])
        result = attensim.run(arm(controller={"alpha": 2, "poles": poles}),
                              set={"duration": datetime.timedelta(milliseconds=1500)})
        self.assertEqual(result.summary["simulated_ns"], 1_500_000_000)
        np.testing.assert_allclose(np.sort(np.linalg.eigvals(A + B @ result.design.loop()["K"])), np.sort(poles))

    def test_files_in_a_dict_are_found_from_the_current_folder(self):
        np.savez("it's: ü, #1.npz", A=A, B=B)
        self.assertEqual(plant_of(arm({"file": Path("it's: ü, #1.npz"), "x0": [1, 0]}))["A"], A.tolist())


class Faults(InAFolder):
    def test_bad_input_raises_the_programs_message(self):
        with self.assertRaisesRegex(attensim.InputError, r"^loops\.arm\.controller.*alpah.*alpha"):
            attensim.design(arm(controller={"alpah": 2}))
        Path("bad.yaml").write_text("seed: 1\nduration: soon\n")
        with self.assertRaisesRegex(ValueError, r"^bad\.yaml:2: duration"):
            attensim.run("bad.yaml")

    def test_what_a_scenario_cannot_hold_is_named_by_its_place(self):
        endless = {}
        endless["loops"] = endless
        no_period = types.SimpleNamespace(A=A, B=B, C=B.T, dt=True)
        continuous = signal.StateSpace(A, B, B.T, 0)
        for scenario, message in ((arm({"A": {1, 2}}), "loops.arm.plant.A: a set"), (endless, "limit of 32"),
                                  (arm({"A": A * np.nan, "B": B}), "loops.arm.plant.A"), (3, "a path or a dict"),
                                  (arm(attensim.plant(signal.lti(10, [1, 4, 0]).to_ss(),
                                                      model=signal.lti(0.5, [1, 4, 0]).to_ss())),
                                   "plant.model: its C is not the plant's"),
                                  (arm(no_period), "loops.arm.plant: .* no period"),
                                  (arm(controller={"system": continuous}), "controller.system: .* discrete")):
            with self.subTest(message), self.assertRaisesRegex(attensim.InputError, message):
                attensim.design(scenario)

    def test_a_failed_run_is_a_result_and_its_warnings_are_raised(self):
        with self.assertWarnsRegex(attensim.AttensimWarning, "arm"):
            result = attensim.run(arm(controller={"law": "periodic", "K": [0, 0], "alpha": 2, "intervals": 0.01}))
        self.assertFalse(result)
        self.assertIn("loop arm", result.failures[0])

    def test_a_missing_program_or_trace_is_explained(self):
        with mock.patch.dict(os.environ, ATTENSIM="nowhere"), self.assertRaisesRegex(attensim.RunError, "nowhere"):
            attensim.design(arm())
        with self.assertRaisesRegex(attensim.InputError, "'csv' among the traces"):
            attensim.run(arm(), traces=()).states()


class Results(InAFolder):
    def test_states_have_the_users_names_and_follow_the_plant(self):
        result = attensim.run(arm({"A": A, "B": B, "x0": [0.2, 0], "states": ["V", "spin"], "inputs": ["torque"]}))
        states = result.states()
        self.assertEqual(list(states), ["V_", "V", "spin", "torque"])
        held = linalg.expm(0.005 * np.block([[A, B], [np.zeros((1, 3))]])) @ states.loc[0, ["V", "spin", "torque"]]
        np.testing.assert_allclose(states.loc[0.005, ["V", "spin", "torque"]], held, rtol=1e-12)
        self.assertEqual(result.executions()["torque"][0], states["torque"][0])

    def test_names_stay_text_and_instants_whole(self):
        jobs = attensim.run({"duration": "14 ms", "cpus": CPU}).jobs()
        self.assertEqual(list(jobs["task"]), ["NA", "1e3", "NA", "1e3"])
        self.assertEqual(list(jobs["finish_ns"].fillna(-1)), [2_000_000, 5_000_000, 12_000_000, -1])
        self.assertEqual(jobs["finish_ns"].dtype, "Int64")
        message = {"id": 1, "period": 1, "data": "0012"}
        frames = attensim.run({"duration": 1, "buses": {"b": {"messages": {"m": message}}}}).frames()
        self.assertEqual(frames["data"][0], "0012")

    def test_a_notebook_gets_the_whole_report_in_one_frame(self):
        result = attensim.run(arm())
        page = re.fullmatch(r'<iframe [^<>]* srcdoc="([^"<>]*)"></iframe>', result._repr_html_())[1]
        self.assertEqual(html.unescape(page), (result.folder / "report.html").read_text())
        self.assertRegex(attensim.run(arm(), traces=())._repr_html_(), "^<pre>PASS")

    def test_only_a_folder_that_was_asked_for_outlives_its_result(self):
        passing, kept = attensim.run(arm()).folder, attensim.run(arm(), "kept").folder
        gc.collect()
        self.assertFalse(passing.exists())
        self.assertTrue(attensim.Run(kept).passed)

    def test_design_proves_the_rate(self):
        design = attensim.design(arm())
        self.assertTrue(design.holds)
        self.assertLess(max(np.linalg.eigvals(A + B @ design.loop()["K"]).real), -2)

    def test_diff_finds_a_longer_job(self):
        scenario = {"duration": 1, "cpus": CPU}
        first, second = attensim.run(scenario), attensim.run(scenario, set={"cpus.ecu.tasks.1e3.wcet": "3.001 ms"})
        self.assertFalse(attensim.diff(first, second).same)
        self.assertTrue(attensim.diff(first.folder, second, tolerance="1 us").same)

    def test_a_sweep_tables_its_runs_resumes_and_bisects(self):
        scenario, wcet = {"duration": 1, "cpus": CPU}, "cpus.ecu.tasks.NA.wcet"
        grid = attensim.sweep(scenario, {wcet: ["1 ms", "8 ms"], "seed": np.arange(1, 3)}, "grid")
        self.assertEqual(list(grid.table["passed"]), [True, True, False, False])
        self.assertAlmostEqual(grid.run(0).summary["cpus"]["ecu"]["utilization"], 0.4)
        self.assertIn("4 had been run before", attensim.sweep(scenario, {wcet: ["1 ms", "8 ms"], "seed": [1, 2]},
                                                              "grid").text)
        found = attensim.sweep(scenario, find=(wcet, 0.001, 0.009)).table
        self.assertAlmostEqual(found[found["passed"]][wcet].max(), 0.007, delta=1e-4)

    def test_a_comparison_has_a_run_for_each_law(self):
        laws = attensim.compare(arm(), quick=True)
        self.assertEqual(laws.table.set_index("law")["executions"]["sampled"], len(laws.run("sampled").executions()))


if __name__ == "__main__":
    unittest.main()
