// Times one peer: `peers NAME LOWEST_KEY` prints nanoseconds for each sample of each voice.
// It plays as trials/src/bench/ours.rs does: 32 keys, one second, blocks of 128, 48 kHz.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <memory>
#include <string>
#include <vector>

#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>
#include <stk/BandedWG.h>
#include <stk/BlowHole.h>
#include <stk/Bowed.h>
#include <stk/StifKarp.h>

#include "clarinet.h"
#include "modes.h"
#include "violin.h"

constexpr int RATE_HZ = 48000, VOICES = 32, BLOCK = 128;

template <class Model> struct FaustVoice {
    Model model;
    explicit FaustVoice(double hz) {
        MapUI controls;
        model.init(RATE_HZ);
        model.buildUserInterface(&controls);
        controls.setParamValue("freq", hz);
        controls.setParamValue("gate", 1);
    }
    void add(float* mix) {
        float block[BLOCK], *outputs[] = {block};
        model.compute(BLOCK, nullptr, outputs);
        for (int n = 0; n < BLOCK; n++) mix[n] += block[n];
    }
};

struct Bowl : stk::BandedWG {
    static constexpr int TIBETAN_BOWL = 3, BOW_PRESSURE = 2;
    Bowl() {
        setPreset(TIBETAN_BOWL);
        controlChange(BOW_PRESSURE, 64);
    }
};

struct Clarinet : stk::BlowHole {
    Clarinet() : BlowHole(50) {}
};

template <class Model> struct StkVoice {
    Model model;
    explicit StkVoice(double hz) { model.noteOn(hz, 0.8); }
    void add(float* mix) {
        for (int n = 0; n < BLOCK; n++) mix[n] += model.Model::tick();
    }
};

template <class Voice> int run(int lowest_key) {
    std::vector<std::unique_ptr<Voice>> voices;
    for (int key = lowest_key; key < lowest_key + VOICES; key++)
        voices.push_back(std::make_unique<Voice>(440 * std::exp2((key - 69) / 12.0)));
    float heard = 0;
    std::clock_t start = std::clock();
    for (int done = 0; done < RATE_HZ; done += BLOCK) {
        float mix[BLOCK] = {};
        for (auto& voice : voices) voice->add(mix);
        for (float sample : mix) heard = std::max(heard, std::abs(sample));
    }
    double took_ns = (std::clock() - start) * (1e9 / CLOCKS_PER_SEC);
    std::printf("%f\n", took_ns / (RATE_HZ * VOICES));
    return heard > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int count, char** words) {
    if (count != 3) return EXIT_FAILURE;
    std::string name = words[1];
    int key = std::atoi(words[2]);
    stk::Stk::setSampleRate(RATE_HZ);
    if (name == "Faust pm.modeFilter") return run<FaustVoice<modes>>(key);
    if (name == "Faust violin") return run<FaustVoice<violin>>(key);
    if (name == "Faust clarinet") return run<FaustVoice<clarinet>>(key);
    if (name == "STK BandedWG") return run<StkVoice<Bowl>>(key);
    if (name == "STK StifKarp") return run<StkVoice<stk::StifKarp>>(key);
    if (name == "STK Bowed") return run<StkVoice<stk::Bowed>>(key);
    if (name == "STK BlowHole") return run<StkVoice<Clarinet>>(key);
    return EXIT_FAILURE;
}
