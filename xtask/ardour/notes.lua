-- Plays middle C at 1, 3 and 5 seconds, for one second each.
ardour { ["type"] = "dsp", name = "Notes", license = "", author = "", description = "" }

function dsp_ioconfig ()
  return { { midi_in = 1, midi_out = 1, audio_in = 0, audio_out = 0 } }
end

function dsp_run (_, _, frames)
  for second = 1, 6 do
    local offset = second * 48000 - Session:transport_sample ()
    if offset >= 0 and offset < frames then
      local status = second % 2 == 1 and 0x90 or 0x80
      midiout[#midiout + 1] = { time = offset + 1, data = { status, 60, 100 } }
    end
  end
end
