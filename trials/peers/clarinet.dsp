import("stdfaust.lib");
process = pm.clarinet_ui_MIDI;
