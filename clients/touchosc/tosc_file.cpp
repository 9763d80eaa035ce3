#include "clients/touchosc/tosc_file.h"

#include <fmt/format.h>
#include <zlib.h>

#include <pugixml.hpp>
#include <sstream>
#include <stdexcept>

namespace polebank::clients::touchosc {
namespace {

using Xml = pugi::xml_node;

template <class Value>
void put(Xml parent, const char* name, const Value& value) {
  parent.append_child(name).text().set(fmt::format("{}", value).c_str());
}

/// Returns the element for its value.
Xml addProperty(Xml properties, const char* type, const char* key) {
  Xml property = properties.append_child("property");
  property.append_attribute("type") = type;
  put(property, "key", key);
  return property.append_child("value");
}

void addNumbers(Xml properties, const char* type,
                std::initializer_list<std::pair<const char*, int>> values) {
  for (const auto& [key, value] : values) addProperty(properties, type, key).text().set(value);
}

void addColor(Xml properties, const char* key, Color color) {
  const Xml value = addProperty(properties, "c", key);
  put(value, "r", color[0]);
  put(value, "g", color[1]);
  put(value, "b", color[2]);
  put(value, "a", 1);
}

void addValue(Xml node, const char* key, const std::string& initial, bool isFixed = false) {
  const Xml value = node.child("values").append_child("value");
  put(value, "key", key);
  put(value, "locked", 0);
  put(value, "lockedDefaultCurrent", isFixed ? 1 : 0);
  put(value, "default", initial);
  put(value, "defaultPull", 0);
}

/// With all that every type of node has.
Xml addNode(Xml parent, const char* type, int number, const std::string& name, Box box,
            Color color) {
  const bool isLabel = std::string_view(type) == "LABEL";
  const bool isGroup = std::string_view(type) == "GROUP";
  Xml node = parent.append_child("node");
  node.append_attribute("ID") = fmt::format("706f6c65-6261-4e6b-8000-{:012x}", number).c_str();
  node.append_attribute("type") = type;

  const Xml properties = node.append_child("properties");
  addProperty(properties, "s", "name").text().set(name.c_str());
  const Xml frame = addProperty(properties, "r", "frame");
  put(frame, "x", box.x);
  put(frame, "y", box.y);
  put(frame, "w", box.width);
  put(frame, "h", box.height);
  addColor(properties, "color", color);
  addNumbers(properties, "b",
             {{"background", isLabel ? 0 : 1},
              {"outline", isLabel || isGroup ? 0 : 1},
              {"interactive", isLabel || isGroup ? 0 : 1},
              {"grabFocus", isGroup ? 0 : 1},
              {"locked", 0},
              {"visible", 1}});
  addNumbers(properties, "i",
             {{"orientation", 0}, {"outlineStyle", 0}, {"pointerPriority", 0}, {"shape", 1}});
  addNumbers(properties, "f", {{"cornerRadius", 1}});
  node.append_child("values");
  addValue(node, "touch", "false");
  return node;
}

void addPart(Xml list, const Part& part) {
  const bool isPosition = part.kind == Part::Kind::kPosition;
  const Xml partial = list.append_child("partial");
  put(partial, "type", isPosition ? "VALUE" : "CONSTANT");
  put(partial, "conversion",
      std::array{"STRING", "INTEGER", "FLOAT"}.at(static_cast<std::size_t>(part.kind)));
  put(partial, "value", isPosition ? "x" : part.constant);
  put(partial, "scaleMin", 0);
  put(partial, "scaleMax", part.top);
}

void addMessage(Xml node, const Widget& widget) {
  Xml osc = node.append_child("messages").append_child("osc");
  put(osc, "enabled", 1);
  put(osc, "send", 1);
  put(osc, "receive", widget.kind == Widget::Kind::kFader ? 1 : 0);
  put(osc, "feedback", 0);
  put(osc, "connections", "00001");  // the first of the app's connections
  const Xml trigger = osc.append_child("triggers").append_child("trigger");
  put(trigger, "var", "x");
  put(trigger, "condition", widget.sendsRelease ? "ANY" : "RISE");
  addPart(osc.append_child("path"), {Part::Kind::kText, widget.address});
  const Xml arguments = osc.append_child("arguments");
  for (const Part& part : widget.arguments) addPart(arguments, part);
}

void addWidget(Xml children, int number, const Widget& widget) {
  const char* type =
      std::array{"FADER", "BUTTON", "LABEL"}.at(static_cast<std::size_t>(widget.kind));
  const Xml node = addNode(children, type, number, widget.name, widget.box, widget.color);
  const Xml properties = node.child("properties");
  switch (widget.kind) {
    case Widget::Kind::kFader:
      addNumbers(properties, "b", {{"bar", 1}, {"cursor", 1}, {"grid", 0}});
      addNumbers(properties, "i",
                 {{"barDisplay", 0},
                  {"cursorDisplay", 0},
                  {"gridSteps", 13},
                  {"response", 0},
                  {"responseFactor", 100}});
      break;
    case Widget::Kind::kButton:
      addNumbers(properties, "b", {{"press", 1}, {"release", 1}, {"valuePosition", 0}});
      addNumbers(properties, "i", {{"buttonType", 0}});
      break;
    case Widget::Kind::kLabel:
      addColor(properties, "textColor", widget.color);
      addNumbers(properties, "b", {{"textClip", 1}});
      addNumbers(
          properties, "i",
          {{"font", 0}, {"textAlignH", 2}, {"textAlignV", 2}, {"textLength", 0}, {"textSize", 16}});
      addValue(node, "text", widget.text, true);
      return;
  }
  addValue(node, "x", fmt::format("{:.6g}", widget.position));
  addMessage(node, widget);
}

std::string deflate(const std::string& text) {
  uLongf size = compressBound(text.size());
  std::string bytes(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(bytes.data()), &size,
               reinterpret_cast<const Bytef*>(text.data()), text.size()) != Z_OK) {
    throw std::runtime_error("zlib cannot compress the layout");
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace

std::string encodeLayout(Box page, const std::vector<Widget>& widgets) {
  pugi::xml_document document;
  Xml declaration = document.append_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  Xml root = document.append_child("lexml");
  root.append_attribute("version") = 3;

  int number = 0;
  const Xml children =
      addNode(root, "GROUP", number, "polebank", page, {0, 0, 0}).append_child("children");
  for (const Widget& widget : widgets) addWidget(children, ++number, widget);

  std::ostringstream text;
  document.save(text, "", pugi::format_raw);
  return deflate(text.str());
}

}  // namespace polebank::clients::touchosc
