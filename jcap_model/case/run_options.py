"""The settings that steer a run, and are no part of the case."""

from dataclasses import dataclass

from jcap_model.case.fields import Kind, declare, original
from jcap_model.case.ranges import LEVEL, Range

IMPROVE_LIMITS = ("most_days_slower", "most_weeks", "most_calls", "most_calls_at_a_port")
"""The options that `improve` takes under the same names."""


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Options:
    time_limit: float | None = original(
        "Time limit", Kind.NUMBER, "Search this long, unless the plan is proven sooner.",
        "seconds", default=None, blank="until more time is unlikely to help, at most a minute",
        limits=Range(0, 10**6, above=True), section="The search")
    gap: float | None = original(
        "Gap", Kind.PERCENT, "Stop once the plan is proven this close to the best. Blank chooses for you.",
        default=None, blank="the true optimum on a small network, 0.01% on a large one",
        limits=Range(0, 1, below=True), section="The search")
    sweep_from: float = original(
        "Sweep from", Kind.PERCENT, "The lowest ρ of a sweep.",
        default=0.5, limits=LEVEL, section="Sweep", noun="lowest level")
    sweep_to: float = original(
        "Sweep to", Kind.PERCENT, "The highest ρ of a sweep.",
        default=0.95, limits=LEVEL, section="Sweep", noun="highest level")
    sweep_step: float = original(
        "Sweep step", Kind.PERCENT, "The step between levels.", default=0.05, limits=LEVEL, section="Sweep")
    flows_low: float | None = original(
        "Compare flows at", Kind.PERCENT, "The first ρ whose flows a sweep shows. Blank for the lowest.",
        default=None, blank="the lowest level", limits=LEVEL, section="Sweep", noun="level")
    flows_high: float | None = original(
        "Compare flows with", Kind.PERCENT, "The ρ whose flows stand beside them. Blank for the highest.",
        default=None, blank="the highest level", limits=LEVEL, section="Sweep", noun="level")
    risk_weeks: int = original(
        "Weeks to simulate", Kind.WHOLE, "Weeks of random spot demand to try against a plan.", "weeks",
        default=1000, limits=Range(1, 10**6), section="Risk", advanced=True, noun="number of weeks")
    risk_seed: int = original(
        "Random seed", Kind.WHOLE, "The same seed draws the same weeks, and gives Improve the same search.",
        default=0, limits=Range(0, 2**53 - 1), section="Risk", advanced=True)
    most_changes: int = declare(
        "Most changes", Kind.WHOLE, "How many changes to the rotations Improve may propose.",
        default=5, limits=Range(1, 100), section="Improve", advanced=True, noun="number of changes")
    redesign: bool = declare(
        "Redesign freely", Kind.YES_NO, "Yes lets Improve make any number of changes, even from no services.",
        default=False, section="Improve", advanced=True)
    most_days_slower: float = declare(
        "Most days slower", Kind.NUMBER,
        "How much Improve may slow a lane that is carried today. 99 allows anything.", "days",
        default=2, limits=Range(0, 99), section="Improve", advanced=True, noun="number of days", since=2)
    most_weeks: int = declare(
        "Most weeks of a loop", Kind.WHOLE, "The longest round trip that Improve may propose.", "weeks",
        default=14, limits=Range(1, 100), section="Improve", advanced=True, noun="number of weeks", since=2)
    most_calls: int = declare(
        "Most calls of a loop", Kind.WHOLE, "The most calls that Improve may give a loop.", "calls",
        default=20, limits=Range(2, 200), section="Improve", advanced=True, noun="number of calls", since=2)
    most_calls_at_a_port: int = declare(
        "Most calls at one port", Kind.WHOLE, "How often Improve may have a loop call at one port.", "calls",
        default=3, limits=Range(1, 100), section="Improve", advanced=True, noun="number of calls", since=2)
    tolerance: float | None = declare(
        "Tolerance", Kind.PERCENT, "How far the model may be from a figure on Actuals. Blank means 5%.",
        default=None, blank="5%", limits=LEVEL, section="Baseline", advanced=True)
