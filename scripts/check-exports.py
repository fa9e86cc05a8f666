#!/usr/bin/env python3
"""Checks that other tools accept what symsynth exports, and find in it what it should hold.

Needs Spot's Python bindings (`pip install spottl`), and berkeley-abc, iverilog and dot on PATH.
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spot

STEPS = 200
FINITE_WORDS = 30


@dataclass(frozen=True)
class Case:
    """A realizable spec, with a formula in Spot's syntax that means the same."""

    name: str
    logic: str
    formula: str
    outputs: str
    reference: str = ""


CASES = [
    Case("arbiter", "ltl", "G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)", "g1,g2"),
    Case("streett", "ltl", "(GF a <-> GF x) & ((GF a & GF b) <-> GF y)", "x,y"),
    Case("assumption", "ltl", "G(a -> X !a) -> (G(x <-> a) & GF !x)", "x"),
    Case("until", "ltl", "(a U b) <-> (x U y)", "x,y"),
    Case("colourless", "ppltl+", "EA(x)", "x", "FG x"),
    Case("delay", "ppltl+", "A(x <-> Y Y a)", "x", "!x & X!x & G(a <-> XX x)"),
    Case("prefixes", "ltlf+", "AE(F(a & last)) -> AE(F(x & X[!] (!x & last)))", "x", "GF a -> GF(x & X!x)"),
    Case("finite", "ltlf", "G(a -> F x) & F(y & X[!] !y)", "x,y"),
    Case(
        "wide",
        "ltl",
        "G(" + " & ".join(f"(a{n} <-> x{n})" for n in range(8)) + ")",
        ",".join(f"x{n}" for n in range(8)),
    ),
    Case(
        "names",
        "ltl",
        r'G("say \"hi\"" -> X "back\\slash") & G(wire <-> "a&lt;b") & GF(clk <-> wire)',
        r'"back\\slash",wire,clk',
    ),
]


class Mismatch(Exception):
    """A consumer refused an export, or found something else in it."""


def expect(condition: object, complaint: str) -> None:
    if not condition:
        raise Mismatch(complaint)


def call(*command: str | Path, stdin: str = "") -> str:
    """The stdout of a command, which must end well and without a word on stderr."""
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120, check=False)
    expect(done.returncode == 0 and not done.stderr, f"{command[0]} exits with {done.returncode}: {done.stderr}")
    return done.stdout


@dataclass(frozen=True)
class Exports:
    """The files of one case."""

    binary: Path
    case: Case
    folder: Path

    def symsynth(self, *words: str | Path) -> str:
        spec = ["--logic", self.case.logic, "--formula", self.case.formula, "--controllable", self.case.outputs]
        return call(self.binary, *words, *spec, "--quiet")

    def translation(self, form: str) -> Path:
        path = self.folder / f"{self.case.name}-spec.{form}"
        self.symsynth("translate", "--to", form, "--output", path)
        return path

    def controller(self, extension: str) -> Path:
        path = self.folder / f"{self.case.name}.{extension}"
        self.symsynth("--threads", "1", "--output", path)
        return path

    def header(self) -> list[int]:
        """The controller's inputs, latches, outputs and gates."""
        return [int(word) for word in self.controller("aag").read_text().split()[2:6]]


def read_hoa(path: Path) -> Any:
    return spot.automaton(str(path))


def check_automata(exports: Exports) -> None:
    hoa, parity = (read_hoa(exports.translation(form)) for form in ("hoa", "parity"))
    for automaton in (hoa, parity):
        expect(spot.is_deterministic(automaton) and spot.is_complete(automaton), "not deterministic and complete")
        expect(spot.get_synthesis_output_aps(automaton), "no controllable-AP")
    expect(parity.acc().is_parity()[0] and spot.is_colored(parity), "`parity` is no coloured parity automaton")
    if exports.case.logic == "ltlf":
        check_dfa(exports, hoa)
        return
    expect(spot.are_equivalent(hoa, parity), "`hoa` and `parity` differ")
    reference = spot.formula(exports.case.reference or exports.case.formula)
    expect(spot.are_equivalent(hoa, reference), "`hoa` differs from Spot's translation")
    machine = read_hoa(exports.controller("hoa"))
    expect(spot.is_mealy(machine), "the controller is no Mealy machine")
    expect(not machine.is_empty() and spot.contains(reference, machine), "the controller violates the spec")


def check_dfa(exports: Exports, dfa: Any) -> None:
    """Walks the DFA at random, and asks Spot's LTLf semantics about each word."""
    rng = random.Random(0)
    reference = spot.translate(spot.from_ltlf(exports.case.formula))
    atoms = [(str(atom), spot.buddy.bdd_ithvar(dfa.register_ap(atom))) for atom in dfa.ap()]
    for _ in range(FINITE_WORDS):
        state, letters = dfa.get_init_state_number(), []
        for _ in range(rng.randint(1, 6)):
            guard, letter = spot.buddy.bddtrue, ["alive"]
            for name, variable in atoms:
                value = rng.random() < 0.5
                guard &= variable if value else spot.buddy.bdd_not(variable)
                letter.append(name if value else f"!{name}")
            state = next(edge.dst for edge in dfa.out(state) if spot.buddy.bdd_implies(guard, edge.cond))
            letters.append(" & ".join(letter))
        word = spot.parse_word("; ".join([*letters, "cycle{!alive}"]))
        expect(dfa.state_is_accepting(state) == reference.intersects(word.as_automaton()), f"the DFA errs on {word}")


def check_aiger(exports: Exports) -> None:
    inputs, latches, outputs, _ = exports.header()
    statistics = call("berkeley-abc", "-c", f'read "{exports.controller("aig")}"; print_stats')
    found = re.search(r"i/o = *(\d+)/ *(\d+) +lat = *(\d+)", statistics)
    expect(found and list(map(int, found.groups())) == [inputs, outputs, latches], f"ABC says {statistics}")


def check_verilog(exports: Exports) -> None:
    inputs, _, outputs, _ = exports.header()
    rng = random.Random(0)
    lines = ["".join(rng.choice("01") for _ in range(inputs)) for _ in range(STEPS)]
    ports = ["clock", "1'b0", *(f"in[{n}]" for n in range(inputs)), *(f"out[{n}]" for n in range(outputs))]
    steps = "".join(f'in = \'b{line or 0}; #1 $display("%b", out); clock = 1; #1 clock = 0;\n' for line in lines)
    bench, program = (exports.folder / f"{exports.case.name}-bench.{extension}" for extension in ("v", "vvp"))
    bench.write_text(
        f"module bench; reg clock = 0; reg [0:{inputs - 1}] in; wire [0:{outputs - 1}] out;\n"
        f"controller played({', '.join(ports)});\ninitial begin\n{steps}end\nendmodule\n"
    )
    call("iverilog", "-o", program, bench, exports.controller("v"))
    played = call(exports.binary, "run", "--quiet", "--model", exports.controller("aag"), stdin="\n".join(lines) + "\n")
    expect(call("vvp", program) == played, "the simulation differs from `symsynth run`")


def check_pictures(exports: Exports) -> None:
    for source in (exports.translation("dot"), exports.controller("dot")):
        call("dot", "-Tpng", "-o", source.with_suffix(".png"), source)


CHECKS: dict[str, Callable[[Exports], None]] = {
    "Spot": check_automata,
    "ABC": check_aiger,
    "Icarus Verilog": check_verilog,
    "Graphviz": check_pictures,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the symsynth binary")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the exports and their pictures there")
    given = parser.parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in CASES:
            for consumer, check in CHECKS.items():
                try:
                    check(Exports(given.binary.resolve(), case, folder))
                except (Mismatch, SyntaxError) as complaint:
                    failures += 1
                    print(f"{case.name}, {consumer}: {complaint}")
    print(f"{len(CASES) * len(CHECKS) - failures} passed, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
