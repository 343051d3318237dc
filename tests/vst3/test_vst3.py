"""Loads the VST3 that ANTINODE_VST3 names in minihost, a JUCE host."""

import os
import unittest
from collections.abc import Sequence
from pathlib import Path

import minihost
import numpy as np
from minihost._core import vst3_state_join
from numpy.typing import NDArray

RATE_HZ = 48_000
BLOCK = 480
NOTE_ON = (0, 0x90, 60, 100)
MIDDLE_C_HZ = 261.626
FIXTURE = Path(__file__).parents[1] / "fixtures" / "state-1.json"

Samples = NDArray[np.float32]
Midi = tuple[int, int, int, int]


def instance(settings: dict[str, str]) -> minihost.Plugin:
    """A dry plugin, with values typed in by the host's names for them."""
    plugin = minihost.Plugin(os.environ["ANTINODE_VST3"], RATE_HZ, BLOCK)
    for name, text in {"Room Mix": "0", **settings}.items():
        index = plugin.find_param(name)
        plugin.set_param(index, plugin.param_from_text(index, text))
    return plugin


def play(plugin: minihost.Plugin, seconds: float, midi: Sequence[Midi] = ()) -> Samples:
    """The left channel. Messages start with their frame."""
    blocks = []
    for start in range(0, round(seconds * RATE_HZ), BLOCK):
        output = np.zeros((2, BLOCK), np.float32)
        due = [(at - start, a, b, c) for at, a, b, c in midi if 0 <= at - start < BLOCK]
        plugin.process_midi(np.zeros_like(output), output, due)
        blocks.append(output[0])
    return np.concatenate(blocks)


def spectrum(samples: Samples) -> NDArray[np.float64]:
    """Magnitudes, a tenth of a hertz apart."""
    return np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 10 * RATE_HZ))


def cents_from(samples: Samples, hz: float) -> float:
    """How far the strongest partial within a fifth lies from a frequency."""
    low, high = round(10 * hz / 1.5), round(10 * hz * 1.5)
    peak = low + int(spectrum(samples)[low:high].argmax())
    return float(1200 * np.log2(peak / 10 / hz))


def harmonic_change_db(first: Samples, second: Samples) -> float:
    """The largest change in any of middle C's lower harmonics that is not faint."""
    bins = np.round(10 * MIDDLE_C_HZ * np.arange(1, 17)).astype(int)
    levels = np.array([spectrum(first)[bins], spectrum(second)[bins]])
    decibels = 20 * np.log10(np.maximum(levels, 0.01 * levels.max()))
    return float(np.abs(decibels[0] - decibels[1]).max())


class Vst3(unittest.TestCase):
    def test_notes_start_on_their_sample_and_bend(self) -> None:
        with instance({"Exciter": "pluck", "Resonator": "string"}) as plugin:
            self.assertTrue(plugin.accepts_midi)
            self.assertEqual(plugin.num_input_channels, 2)
            self.assertEqual(plugin.latency_samples, 0)
            sound = play(plugin, 1, [(1000, 0x90, 60, 100), (24_000, 0xE0, 0, 0)])
        self.assertIn(np.flatnonzero(sound)[0], range(1000, 1200))
        self.assertLess(abs(cents_from(sound[:24_000], MIDDLE_C_HZ)), 5)
        self.assertLess(abs(cents_from(sound[30_000:], MIDDLE_C_HZ) + 200), 5)

    def test_each_control_changes_a_sounding_note(self) -> None:
        for name, exciter, resonator, values in [
            ("Bow Pressure", "bow", "string", (0.2, 0.8)),
            ("Strike Position", "bow", "string", (0.08, 0.2)),
            ("Reed Stiffness", "reed", "tube", (0.15, 0.85)),
            ("Material", "mallet", "modal", (0.9, 0.1)),
        ]:
            pair = {"Exciter": exciter, "Resonator": resonator, name: str(values[0])}
            endings = []
            for value in values:
                with instance(pair) as plugin:
                    self.assertGreater(np.abs(play(plugin, 0.1, [NOTE_ON])).max(), 1e-3)
                    plugin.set_param_by_name(name, value)
                    endings.append(play(plugin, 0.5)[9_600:])
            with self.subTest(name):
                self.assertGreater(harmonic_change_db(*endings), 3)

    def test_a_new_instance_restores_the_sound(self) -> None:
        settings = {"Exciter": "reed", "Resonator": "tube", "Vibrato Rate": "7.5 Hz"}
        with instance(settings) as first, instance({}) as second:
            played = play(first, 0.5, [NOTE_ON])
            second.set_state(first.get_state())
            restored = play(second, 0.5, [NOTE_ON])
            rate = second.find_param("Vibrato Rate")
            shown = second.param_to_text(rate, second.get_param(rate))
        self.assertEqual(shown, "7.50 Hz")
        self.assertGreater(np.abs(played).max(), 1e-2)
        np.testing.assert_array_equal(played, restored)

    def test_a_state_of_format_1_brings_its_scale_and_a_newer_one_does_not(
        self,
    ) -> None:
        saved = FIXTURE.read_bytes()
        newer = saved.replace(b"format = 1", b"format = 3")
        for state, cents in [(saved, 480), (newer, 200), (saved[:-99], 200)]:
            with instance({}) as plugin:
                plugin.set_state(vst3_state_join(state))
                sound = play(plugin, 0.5, [(0, 0x90, 62, 100)])
            self.assertLess(abs(cents_from(sound, MIDDLE_C_HZ) - cents), 5)

    def test_mpe_bends_each_note_and_the_master_pedal_holds_them(self) -> None:
        midi = [(0, 0xB0, 64, 127), (0, 0xE1, 0, 76)]
        for channel in (1, 2):
            midi += [(10, 0x90 + channel, 60, 100), (2400, 0x80 + channel, 60, 0)]
        settings = {"MPE Zone": "lower", "Exciter": "reed", "Resonator": "tube"}
        with instance(settings) as plugin:
            # Changing the zone centres every bend, so it must come first.
            play(plugin, 0.01)
            sound = play(plugin, 1, sorted(midi))[24_000:]
        self.assertGreater(np.abs(sound).max(), 1e-2)
        levels = spectrum(sound)
        for semitones in (0, 9):
            middle = round(10 * MIDDLE_C_HZ * 2 ** (semitones / 12))
            self.assertGreater(levels[middle - 8 : middle + 9].max(), levels.max() / 10)

    def test_closing_right_after_automation_does_not_crash(self) -> None:
        for _ in range(40):
            with instance({}) as plugin:
                material = plugin.find_param("Material")
                moves = [(frame, material, frame / BLOCK) for frame in range(BLOCK)]
                output = np.zeros((2, BLOCK), np.float32)
                plugin.process_auto(np.zeros_like(output), output, [NOTE_ON], moves)
            self.assertTrue(output.any())
