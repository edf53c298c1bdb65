local tocsin = Proto("tocsin", "Tocsin")
local BLOCK, SHORTEST_CALL = 12, 18
local ENDS = {[117] = "acknowledgement wanted", [122] = "acknowledgement", [127] = "other"}
local IDENTITIES = {sender = true, casualty = true, address = true}
local AREA_FORMAT = 102

local fields = {
  frequency = ProtoField.uint64("tocsin.frequency", "Frequency (Hz)"),
  station = ProtoField.string("tocsin.station", "Station"),
  port = ProtoField.string("tocsin.port", "Station's link"),
  message = ProtoField.string("tocsin.message", "Message"),
  crc_ok = ProtoField.bool("tocsin.link.crc_ok", "Frame CRC is right"),
  block_ok = ProtoField.bool("tocsin.p25.crc_ok", "Block CRC is right"),
  ending = ProtoField.uint8("tocsin.dsc.end", "End of sequence", base.DEC, ENDS),
  ecc_ok = ProtoField.bool("tocsin.dsc.ecc_ok", "Check symbol is right"),
  expansion = ProtoField.string("tocsin.dsc.expansion", "Expansion"),
}
local declared = {}
for _, field in ipairs(FIELDS) do
  local filter = "tocsin." .. field.key
  declared[field.key] = field
  if field.kind == "symbols" then
    fields[field.key] = ProtoField.string(filter, field.name)
  elseif field.kind == "bytes" then
    fields[field.key] = ProtoField.bytes(filter, field.name)
  else
    fields[field.key] = ProtoField[field.kind](filter, field.name, base.DEC, field.meanings)
  end
end
tocsin.fields = fields

local damaged = ProtoExpert.new("tocsin.damaged", "Damaged", expert.group.MALFORMED, expert.severity.ERROR)
tocsin.experts = {damaged}

local function crc_holds(range, crc)
  local bytes, value = range:bytes(), crc.preset
  for at = 0, range:len() - 3 do
    value = bit.bxor(value, bytes:get_index(at) * 256)
    for _ = 1, 8 do
      value = value * 2
      if value > 0xFFFF then value = bit.bxor(value, crc.poly) end
    end
  end
  return bit.bxor(value, crc.final) == range(range:len() - 2, 2):uint()
end

-- The octets that hold a member, or nil for an empty tail.
local function span(range, member)
  local first = math.floor(member.start / 8)
  local past = member.width == 0 and range:len() or math.ceil((member.start + member.width) / 8)
  return past > first and range(first, past - first) or nil
end

local function number(range, member)
  return span(range, member):bitfield(member.start % 8, member.width)
end

local function fits(range, layout)
  if range:len() < layout.size or (range:len() > layout.size and not layout.tail) then return false end
  for _, member in ipairs(layout.members) do
    if member.allowed and not member.allowed[tonumber(tostring(number(range, member)))] then return false end
  end
  return true
end

local function layout_of(range, format)
  for _, layout in ipairs(FORMATS[format]) do
    if fits(range, layout) then return layout end
  end
end

-- Digits run together. With a command among them, the symbols are set apart.
local function symbols(range)
  local bytes, parts, gap = range:bytes(), {}, ""
  for at = 0, range:len() - 1 do
    parts[at + 1] = string.format("%02d", bytes:get_index(at))
    if bytes:get_index(at) > 99 then gap = " " end
  end
  return table.concat(parts, gap)
end

-- Adds a layout's fields to the tree. Returns their values by name, and the same in words.
local function show(range, layout, tree)
  local values, words = {}, {layout.name}
  for _, member in ipairs(layout.members) do
    local field, octets = declared[member.field], span(range, member)
    if field and octets then
      local value = octets
      if field.kind == "symbols" then
        value = symbols(octets)
        local is_area = field.name == "address" and values.format == AREA_FORMAT
        if IDENTITIES[field.name] and not is_area and #value == 10 then value = value:gsub("0$", "") end
      elseif field.kind ~= "bytes" then
        value = number(range, member)
      end
      values[field.name] = value
      if field.kind == "bytes" then
        tree:add(fields[field.key], octets)
      else
        tree:add(fields[field.key], octets, value)
        if not member.allowed then
          words[#words + 1] = field.name .. "=" .. tostring(field.meanings and field.meanings[value] or value)
        end
      end
    end
  end
  return values, table.concat(words, " ")
end

local function message(range, format, tree)
  local layout = layout_of(range, format)
  local branch = tree:add(fields.message, range, layout and layout.name or "unknown")
  return branch, layout and select(2, show(range, layout, branch)) or "unknown"
end

local function verdict(tree, field, range, holds)
  local item = tree:add(field, range, holds and 1 or 0)
  if not holds then item:add_proto_expert_info(damaged) end
  return holds and "" or " [damaged]"
end

local function control(payload, direction, tree)
  local format, words = direction == INBOUND and "p25_all_inbound" or "p25_all_outbound", {}
  for at = 0, payload:len() - BLOCK, BLOCK do
    local branch, text = message(payload(at, BLOCK - 2), format, tree)
    local holds = crc_holds(payload(at, BLOCK), CRCS.p25_crc)
    words[#words + 1] = text .. verdict(branch, fields.block_ok, payload(at + BLOCK - 2, 2), holds)
  end
  if payload:len() % BLOCK ~= 0 then
    tree:add_proto_expert_info(damaged, "Not a whole number of blocks")
    words[#words + 1] = "[damaged]"
  end
  return table.concat(words, "; ")
end

-- The check symbol can have any value, so the end is the first end-of-sequence that closes a known layout.
local function call(payload, tree)
  local bytes, sum = payload:bytes(), 0
  for at = 1, payload:len() - 2 do
    sum = bit.bxor(sum, bytes:get_index(at))
    if at >= SHORTEST_CALL - 2 and ENDS[bytes:get_index(at)] and layout_of(payload(1, at - 1), "dsc_calls") then
      local branch, text = message(payload(1, at - 1), "dsc_calls", tree)
      branch:add(fields.ending, payload(at, 1))
      text = text .. verdict(branch, fields.ecc_ok, payload(at + 1, 1), sum == bytes:get_index(at + 1))
      if at + 2 < payload:len() then
        local rest = payload(at + 2, payload:len() - at - 2)
        branch:add(fields.expansion, rest, symbols(rest))
      end
      return text
    end
  end
  tree:add_proto_expert_info(damaged, "Not a DSC call")
  return "dsc [damaged]"
end

local function link_frame(range, tree)
  local body = range:len() > 2 and range(0, range:len() - 2)
  local layout = body and layout_of(body, "link_frame")
  if not layout then
    tree:add_proto_expert_info(damaged, "Not a link frame")
    return "[damaged]"
  end
  local branch = tree:add(range, "Link frame")
  local frame = show(body, layout, branch)
  local flaw = verdict(branch, fields.crc_ok, range(range:len() - 2, 2), crc_holds(range, CRCS.link_crc))
  local text = declared["link.kind"].meanings[frame.kind] or "kind " .. frame.kind
  if frame.payload and frame.kind == KINDS.control then
    text = control(frame.payload, frame.direction, tree)
  elseif frame.payload and frame.kind == KINDS.dsc then
    text = call(frame.payload, tree)
  elseif frame.payload and CARRIED[frame.kind] then
    text = select(2, message(frame.payload, CARRIED[frame.kind], tree))
  end
  return text .. flaw
end

function tocsin.dissector(buffer, info, root)
  if buffer:len() < 12 or buffer(0, 1):uint() ~= VERSION then return 0 end
  local tree = root:add(tocsin, buffer())
  tree:add(fields.frequency, buffer(1, 8))
  local at, names = 9, {}
  for _, field in ipairs({fields.station, fields.port}) do
    local length = buffer(at, 1):uint()
    names[#names + 1] = length > 0 and buffer(at + 1, length):string(ENC_UTF_8) or ""
    tree:add(field, buffer(at, length + 1), names[#names])
    at = at + length + 1
  end
  local hertz = buffer(1, 8):uint64():tonumber()
  info.cols.protocol = "Tocsin"
  info.cols.src = names[1]
  info.cols.dst = hertz > 0 and string.format("%.9g MHz", hertz / 1e6) or names[2]
  info.cols.info = link_frame(buffer(at), tree)
  return buffer:len()
end

DissectorTable.get("wtap_encap"):add((wtap_encaps or wtap).USER0, tocsin)
