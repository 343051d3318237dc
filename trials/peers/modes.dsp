// One scraped voice of 64 modes, spaced like a membrane's.
import("stdfaust.lib");
freq = hslider("freq", 220, 20, 2000, 0.01);
gate = button("gate");
mode(i) = pm.modeFilter(freq * sqrt(1 + 0.7 * i), 2 / sqrt(1 + i), 1 / (1 + i));
process = no.noise * 0.001 * gate <: sum(i, 64, mode(i));
