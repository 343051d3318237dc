import("stdfaust.lib");
process = pm.violin_ui_MIDI;
