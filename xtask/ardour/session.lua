-- Records Antinode's VST3 as it plays one note three times, with an automation lane that moves
-- Strike Position before the third. The argument is a folder for the session.
local RATE_HZ, NOTE_HZ, LENGTH_S = 48000, 261.626, 7
local LAST, NO_GROUP = ARDOUR.PresentationInfo.max_order, PBD.GroupControlDisposition.NoGroup

local function at (seconds)
  return Temporal.timepos_t (math.floor (seconds * RATE_HZ))
end

local function add_plugin (track, name, kind, place)
  local plugin = ARDOUR.LuaAPI.new_plugin (Session, name, kind, "")
  assert (not plugin:isnil (), "Ardour did not find " .. name)
  assert (track:add_processor_by_index (plugin, place, nil, true) == 0, "cannot add " .. name)
  return plugin
end

local function automate (processor, name, points)
  local plugin = processor:to_insert ():plugin (0)
  for index = 0, plugin:parameter_count () - 1 do
    local id = plugin:nth_parameter (index, false)
    if plugin:parameter_label (id) == name then
      local _, lane = ARDOUR.LuaAPI.plugin_automation (processor, index)
      for _, point in ipairs (points) do
        lane:add (at (point[1]), point[2], false, false)
      end
      local parameter = Evoral.Parameter (ARDOUR.AutomationType.PluginAutomation, 0, id)
      local control = processor:to_automatable ():automation_control (parameter, false)
      return control:set_automation_state (ARDOUR.AutoState.Play)
    end
  end
  error ("no parameter is named " .. name)
end

local function record (source)
  local mode = ARDOUR.TrackMode.Normal
  Session:new_audio_track (2, 2, nil, 1, "Tape", LAST, mode, false)
  local tape = Session:route_by_name ("Tape"):to_track ()
  for side = 0, 1 do
    tape:input ():audio (side):disconnect_all ()
    source:output ():audio (side):connect (tape:input ():audio (side):name ())
  end
  tape:rec_enable_control ():set_value (1, NO_GROUP)
  sleep (1)
  Session:maybe_enable_record (false)
  Session:request_roll (ARDOUR.TransportRequestSource.TRS_UI)
  for _ = 1, 120 do
    if Session:transport_sample () < LENGTH_S * RATE_HZ then sleep (0.5) end
  end
  Session:request_stop (false, false, ARDOUR.TransportRequestSource.TRS_UI)
  sleep (2)
  local region = assert (tape:playlist ():region_list ():table ()[1], "nothing was recorded")
  return region:to_audioregion ():to_readable ()
end

-- The level of one frequency, over a quarter of a second.
local function level_db (recording, start_s, hz)
  local frames = RATE_HZ // 4
  local memory = ARDOUR.DSP.DspShm (frames)
  recording:read (memory:to_float (0), math.floor (start_s * RATE_HZ), frames, 0)
  local samples, real, imaginary = memory:to_float (0):array (), 0, 0
  for frame = 1, frames do
    local x = samples[frame] * (1 - math.cos (2 * math.pi * frame / frames))
    real = real + x * math.cos (2 * math.pi * hz * frame / RATE_HZ)
    imaginary = imaginary + x * math.sin (2 * math.pi * hz * frame / RATE_HZ)
  end
  return 20 * math.log (2 * math.sqrt (real ^ 2 + imaginary ^ 2) / frames + 1e-12, 10)
end

AudioEngine:set_backend ("None (Dummy)", "", "")
assert (create_session (arg[1], "Antinode", RATE_HZ), "cannot make a session")
local midi = ARDOUR.ChanCount (ARDOUR.DataType ("midi"), 1)
local stereo = ARDOUR.ChanCount (ARDOUR.DataType ("audio"), 2)
Session:new_midi_track (midi, stereo, false, ARDOUR.PluginInfo (), nil, nil, 1, "Antinode", LAST,
  ARDOUR.TrackMode.Normal, false)
local track = Session:route_by_name ("Antinode")
add_plugin (track, "Antinode Notes", ARDOUR.PluginType.Lua, 0)
local antinode = add_plugin (track, "Antinode", ARDOUR.PluginType.VST3, 1)
automate (antinode, "Strike Position", { { 0, 0.2 }, { 4.3, 0.2 }, { 4.7, 0.5 }, { LENGTH_S, 0.5 } })
local recording = record (track)

-- A string that is plucked in the middle has no second harmonic.
local seconds = {}
for note = 1, 3 do
  local first = level_db (recording, 2 * note - 0.9, NOTE_HZ)
  seconds[note] = level_db (recording, 2 * note - 0.9, 2 * NOTE_HZ)
  print (string.format ("note %d: harmonics at %.1f and %.1f dB", note, first, seconds[note]))
  assert (first > -50, "the note is missing")
end
assert (math.abs (seconds[1] - seconds[2]) < 2, "the same note sounded different")
assert (seconds[3] < seconds[2] - 10, "the automation was not heard")
close_session ()
print ("Ardour played MIDI and automation through the VST3.")
