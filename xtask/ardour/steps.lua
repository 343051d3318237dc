-- What the task asks of Ardour beside the pointer and the keys. Each request follows this text.
local RATE_HZ, LENGTH_S = 48000, 7
local track = Session:route_by_name ("Part")

local function antinode ()
  return track:nth_plugin (1):to_insert ()
end

local function add (route, name, place)
  local plugin = ARDOUR.LuaAPI.new_plugin (Session, name, ARDOUR.PluginType.VST3, "")
  assert (not plugin:isnil (), "Ardour did not find " .. name)
  assert (route:add_processor_by_index (plugin, place, nil, true) == 0, "cannot add " .. name)
  return plugin:to_insert ()
end

local function insert ()
  add (track, "Antinode", 1)
end

local function show_strip ()
  Editor:set_toggleaction ("Editor", "show-editor-mixer", true)
end

local function pick_preset (name, processor)
  local plugin = (processor or antinode ()):plugin (0)
  local preset = assert (plugin:preset_by_label (name), "Ardour lists no preset " .. name)
  assert (plugin:load_preset (preset), "Ardour could not load " .. name)
end

-- Sends the part through a second instrument's side chain, in place of straight to the master.
local function insert_side_chained ()
  local midi = ARDOUR.ChanCount (ARDOUR.DataType ("midi"), 1)
  local stereo = ARDOUR.ChanCount (ARDOUR.DataType ("audio"), 2)
  Session:new_midi_track (midi, stereo, false, ARDOUR.PluginInfo (), nil, nil, 1, "Strings",
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false)
  local strings = Session:route_by_name ("Strings")
  local second = add (strings, "Antinode", 0)
  assert (strings:add_sidechain (second), "cannot add a side chain")
  while second:sidechain_input ():n_ports ():n_audio () < 2 do
    assert (second:sidechain_input ():add_port ("", nil, ARDOUR.DataType ("audio")) == 0)
  end
  pick_preset ("Sympathetic Strings", second)
  for side = 0, 1 do
    local output = track:output ():audio (side)
    output:disconnect_all ()
    output:connect (second:sidechain_input ():audio (side):name ())
  end
end

local function control (name)
  local plugin = antinode ():plugin (0)
  for place = 0, plugin:parameter_count () - 1 do
    if plugin:parameter_label (place) == name then
      local parameter = Evoral.Parameter (ARDOUR.AutomationType.PluginAutomation, 0, place)
      return antinode ():to_automatable ():automation_control (parameter, false)
    end
  end
  error ("no parameter is named " .. name)
end

local function value (name)
  return math.floor (control (name):get_value () + 0.5)
end

local function set_mode (name, mode)
  control (name):set_automation_state (ARDOUR.AutoState[mode])
end

local function arm (name, mode)
  Session:goto_start (false)
  control (name):alist ():clear_list ()
  set_mode (name, mode)
end

-- How far a lane's values lie apart, as a share of the knob's travel.
local function spread (name)
  local least, most = 1, 0
  for point in control (name):alist ():list ():events ():iter () do
    least, most = math.min (least, point.value), math.max (most, point.value)
  end
  return math.max (0, most - least)
end

local function bounce (name)
  local export = Session:simple_export ()
  export:set_name (name)
  export:set_folder (os.getenv ("HOME"))
  export:set_range (0, LENGTH_S * RATE_HZ)
  assert (export:set_preset ("75969a1c-3133-4694-864b-a1fa50e43348"), "no preset for WAV")
  assert (export:run_export (), "the export failed")
end

local function bounce_with_effect (name)
  local master = Session:master_out ()
  local effect = add (master, "Antinode FX", 0)
  bounce (name)
  master:remove_processor (effect, nil, true)
end

