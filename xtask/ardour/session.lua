-- Makes a session whose one track plays notes into nothing. The argument is its folder.
AudioEngine:set_backend ("None (Dummy)", "", "")
AudioEngine:set_device_name ("Silence")
assert (create_session (arg[1], "Song", 48000), "cannot make a session")
local midi = ARDOUR.ChanCount (ARDOUR.DataType ("midi"), 1)
local stereo = ARDOUR.ChanCount (ARDOUR.DataType ("audio"), 2)
Session:new_midi_track (midi, stereo, false, ARDOUR.PluginInfo (), nil, nil, 1, "Part",
  ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false)
local notes = ARDOUR.LuaAPI.new_plugin (Session, "Notes", ARDOUR.PluginType.Lua, "")
assert (Session:route_by_name ("Part"):add_processor_by_index (notes, 0, nil, true) == 0)
Session:save_state ("", false, false, false)
close_session ()
