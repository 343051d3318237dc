use std::f64::consts::TAU;

use super::*;
use crate::Param;
use crate::controls::TICK_SAMPLES;
use crate::port::Hold;
use crate::testing::*;

struct Rig {
    scene: Scene,
    modal: Modal<Native>,
    memory: DelayMemory<Native>,
    rate_hz: f32,
    pitch_hz: f32,
    ticks: usize,
}

impl Rig {
    fn new(settings: &[(&str, &str)], rate_hz: f32, pitch_hz: f32) -> Self {
        Self {
            scene: Scene::new(settings),
            modal: Modal::new(native()),
            memory: DelayMemory::new(native(), 10.0),
            rate_hz,
            pitch_hz,
            ticks: 0,
        }
    }

    fn control(&mut self) {
        let mut c = self.scene.controls(self.rate_hz, self.pitch_hz, self.ticks);
        c.active = Mask::from_bitmask(native(), 1);
        self.modal.control(&c, &Hold::plain(&c), &mut self.memory);
        self.ticks += 1;
    }

    /// The left side, by the block path.
    fn run(&mut self, pushes: &[f32]) -> Vec<f32> {
        let mut heard = Vec::new();
        for block in pushes.chunks(TICK_SAMPLES) {
            self.control();
            let pushes: Vec<_> = block.iter().map(|&push| splat(native(), push)).collect();
            let mut sound = vec![[pushes[0]; 2]; pushes.len()];
            self.modal.run(&pushes, &mut self.memory, &mut sound);
            heard.extend(sound.iter().map(|sound| sound[0][0]));
        }
        heard
    }

    /// The left side and the contact point's motion, sample by sample.
    fn play(&mut self, pushes: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let sample = |(index, &push): (usize, &f32)| {
            if index % TICK_SAMPLES == 0 {
                self.control();
            }
            let response = self.modal.sense(&self.memory);
            let sound = self.modal.advance(splat(native(), push), &mut self.memory);
            (
                sound[0][0],
                response.free[0] + response.admittance[0] * push,
            )
        };
        pushes.iter().enumerate().map(sample).unzip()
    }

    fn strike(&mut self, ticks: usize) -> Vec<f32> {
        let mut pushes = vec![0.0; ticks * TICK_SAMPLES];
        pushes[0] = self.rate_hz / self.pitch_hz;
        self.run(&pushes)
    }

    fn energies(&self) -> Vec<f32> {
        let rows = self.modal.banks[0].ringing();
        rows.iter().flat_map(|row| *row.energy()).collect()
    }

    fn set(&mut self, id: &str, value: f32) {
        self.scene.patch.set(Param::named(id), value);
    }
}

fn noise(count: usize) -> Vec<f32> {
    let draw = |n| crate::primitive::noise::scramble(n as u32) as i32 as f32 / i32::MAX as f32;
    (0..count).map(draw).collect()
}

/// The sound of plain complex rotations in double precision.
fn reference(rig: &Rig, pushes: &[f32]) -> Vec<f64> {
    let (object, rate_hz) = (rig.modal.objects.voice(0), f64::from(rig.rate_hz));
    let mut sound = vec![0.0; pushes.len()];
    for mode in (0..object.count).map(|index| object.mode(index)) {
        let (sin, cos) = (TAU * f64::from(mode.hz) / rate_hz).sin_cos();
        let radius = (-f64::from(mode.decay_per_s) / rate_hz).exp();
        let gain = f64::from(4.0 * rig.pitch_hz * GAIN * mode.contact * mode.pickups[0]) / rate_hz;
        // The velocity of a damped spring leads its cosine a little.
        let weights = [1.0 + radius.powi(-2), (1.0 - radius.powi(-2)) * cos / sin];
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (sound, &push) in sound.iter_mut().zip(pushes) {
            (real, imaginary) = (
                radius * (real * cos - imaginary * sin),
                radius * (real * sin + imaginary * cos),
            );
            *sound += 0.5 * gain * (weights[0] * real + weights[1] * imaginary + f64::from(push));
            real += f64::from(push);
        }
    }
    sound
}

#[test]
fn the_kernels_match_complex_rotations_in_double_precision() {
    let pushes = noise(4096);
    for modes in ["3", "16", "21", "40", "64", "256"] {
        let settings = [("shape", "membrane"), ("modes", modes), ("material", "0.4")];
        let mut rig = Rig::new(&settings, 48_000.0, 220.0);
        let by_block = rig.run(&pushes);
        let by_sample = Rig::new(&settings, 48_000.0, 220.0).play(&pushes).0;
        let mut widest = Rig::new(&settings, 48_000.0, 220.0);
        #[cfg(target_arch = "x86_64")]
        if let Some(wide) = fearless_simd::Level::new().as_avx512() {
            widest.modal.kernel = Kernel::Wide(wide);
        }
        let expected = reference(&rig, &pushes);
        for ours in [by_block, by_sample, widest.run(&pushes)] {
            let errors = ours.iter().zip(&expected).map(|(a, b)| a - *b as f32);
            let share = rms(&errors.collect::<Vec<_>>()) / rms(&ours);
            assert!(share < 3e-4, "{modes} modes: {share}");
        }
    }
}

#[test]
fn a_listed_mode_starts_at_its_phase() {
    let mut rig = Rig::new(
        &[("shape", "custom"), ("material", "0.5")],
        48_000.0,
        3000.0,
    );
    let mut mode = crate::ListedMode::new(2.0, 5.0, &[-0.5]);
    mode.phase_turns = 0.3;
    rig.scene.assets.modes = crate::ModeList::new(3000.0, 0.5, vec![0.5], vec![mode]).ok();
    for (n, heard) in rig.strike(8).into_iter().enumerate().skip(1) {
        let t = n as f64 / 48_000.0;
        let expected = -2.0 * f64::from(GAIN) * (-5.0 * t).exp() * (TAU * (6000.0 * t + 0.3)).cos();
        assert!((f64::from(heard) - expected).abs() < 1e-3, "{n}");
    }
}

#[test]
fn every_mode_decays_as_asked_at_every_rate() {
    for rate_hz in [44_100.0, 96_000.0, 192_000.0] {
        for (material, decay) in [
            ("rubber", "1"),
            ("wood", "1"),
            ("glass", "1"),
            ("steel", "20"),
        ] {
            let settings = [
                ("material", material),
                ("object.decay", decay),
                ("modes", "7"),
            ];
            let mut rig = Rig::new(&settings, rate_hz, 41.0);
            rig.strike(1);
            let before = rig.energies();
            // Each mode is timed until it is 26 dB down, or for two seconds.
            let mut heard = [0.0; 7];
            let mut timing = [true; 7];
            for tick in 1..(2.0 * rate_hz) as usize / TICK_SAMPLES {
                rig.run(&[0.0; TICK_SAMPLES]);
                for (index, energy) in rig.energies().into_iter().take(7).enumerate() {
                    let nepers = (before[index] / energy).ln() / 2.0;
                    if timing[index] {
                        heard[index] = nepers * rate_hz / (tick * TICK_SAMPLES) as f32;
                        timing[index] = nepers < 3.0;
                    }
                }
            }
            for (index, heard) in heard.iter().enumerate() {
                let error = heard / rig.modal.objects.voice(0).mode(index).decay_per_s - 1.0;
                assert!(error.abs() < 0.05, "{rate_hz} {material} {index}: {error}");
            }
        }
    }
}

#[test]
fn the_lowest_pitch_is_in_tune_at_the_highest_rate() {
    let mut rig = Rig::new(&[("modes", "1"), ("material", "1")], 192_000.0, 20.0);
    let heard_hz = Spectrum::of(&rig.strike(6000), 192_000.0)
        .peak_near(20.0, 100.0)
        .0;
    assert!(cents(heard_hz, 20.0).abs() < 0.1, "{heard_hz}");
}

#[test]
fn the_port_never_gives_back_more_than_it_took() {
    let settings = [("shape", "plate"), ("modes", "256"), ("material", "1")];
    let pushes = noise(8192);
    let (_, motions) = Rig::new(&settings, 44_100.0, 900.0).play(&pushes);
    let mut work = 0.0;
    for (push, motion) in pushes.iter().zip(motions) {
        work += f64::from(push * motion);
        assert!(work > 0.0);
    }
}

#[test]
fn moving_the_position_leaves_ringing_modes_alone() {
    let mut rigs = [(); 2].map(|()| Rig::new(&[("shape", "membrane")], 48_000.0, 200.0));
    let level = rigs.each_mut().map(|rig| rms(&rig.strike(4)))[0];
    for step in 0..=100 {
        rigs[1].set("strike.position", step as f32 / 100.0);
        let [still, moved] = rigs.each_mut().map(|rig| rig.run(&[0.0; TICK_SAMPLES]));
        let difference: Vec<f32> = still.iter().zip(moved).map(|(a, b)| a - b).collect();
        assert!(rms(&difference) < 1e-4 * level, "{step}");
    }
}

#[test]
fn leaps_of_pitch_keep_the_amplitude() {
    let settings = [("modes", "1"), ("material", "1"), ("object.decay", "20")];
    let mut rig = Rig::new(&settings, 48_000.0, 880.0);
    rig.strike(1);
    let before = rig.energies()[0];
    for leap in noise(50) {
        rig.pitch_hz = 880.0 * (3.0 * leap).exp2();
        rig.run(&[0.0; TICK_SAMPLES]);
    }
    let share = rig.energies()[0] / before;
    assert!((0.97..=1.0).contains(&share), "{share}");
}

#[test]
fn a_pickup_that_jumps_makes_no_step() {
    let mut rig = Rig::new(&[("modes", "1")], 48_000.0, 20.0);
    let mut sound = rig.strike(1).split_off(8);
    rig.set("pickup.left", 0.5);
    sound.extend(rig.run(&[0.0; 3 * TICK_SAMPLES]));
    assert!(sound[0] * sound[sound.len() - 1] < 0.0);
    assert!(
        sound
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs() < 0.05 * sound[0].abs())
    );
}

#[test]
fn modes_that_are_too_high_or_have_died_are_not_run() {
    let settings = [("shape", "string"), ("modes", "256"), ("material", "wood")];
    let mut rig = Rig::new(&settings, 96_000.0, 440.0);
    rig.strike(1);
    assert_eq!(rig.modal.banks[0].ringing().len(), 6);
    rig.run(&vec![0.0; 96_000]);
    assert_eq!(rig.modal.banks[0].ringing().len(), 1);
}
