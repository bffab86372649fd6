#include "experiments/config/node.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "experiments/config/json_text.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {

Node Node::Read(const std::string& file) {
  absl::StatusOr<Json> json = ReadJsonFile(file);
  if (!json.ok()) throw ConfigError(std::string(json.status().message()));
  return {std::make_shared<const Json>(*std::move(json)), file, ""};
}

std::string Node::Where() const { return place_.empty() ? file_ : file_ + ": " + place_; }

void Node::Fail(const std::string& cause) const { throw ConfigError(Where() + ": " + cause); }

void Node::Expect(bool satisfied, const std::string& expected) const {
  if (!satisfied) Fail(absl::StrCat("must be ", expected, ", not ", ToText(*json_).substr(0, 60)));
}

Node Node::Child(const Json& child, const std::string& step) const {
  const bool dotted = !place_.empty() && !step.starts_with('[');
  return {{json_, &child}, file_, absl::StrCat(place_, dotted ? "." : "", step)};
}

std::optional<Node> Node::Find(const std::string& key) const {
  Expect(json_->is_object(), "an object");
  const auto found = json_->find(key);
  return found == json_->end() ? std::nullopt : std::optional(Child(*found, key));
}

std::vector<std::pair<std::string, Node>> Node::Members() const {
  Expect(json_->is_object(), "an object");
  std::vector<std::pair<std::string, Node>> members;
  for (const auto& [key, value] : json_->items()) members.emplace_back(key, Child(value, key));
  return members;
}

void Node::AllowOnly(const std::vector<std::string>& keys) const {
  for (const auto& [key, value] : Members()) {
    if (std::ranges::count(keys, key) == 0) value.Fail("unknown key; " + Suggest(key, keys));
  }
}

std::vector<Node> Node::OneOrMore() const {
  if (!json_->is_array()) return {*this};
  if (json_->empty()) Fail("must not be empty");
  std::vector<Node> entries;
  for (const Json& entry : *json_) {
    entries.push_back(Child(entry, absl::StrCat("[", entries.size(), "]")));
  }
  return entries;
}

bool Node::Flag() const {
  Expect(json_->is_boolean(), "true or false");
  return *json_;
}

int64_t Node::Int(double min, double max) const {
  Expect(json_->is_number() && std::floor(json_->get<double>()) == json_->get<double>(),
         "a whole number");
  constexpr double kExact = 0x1p53;
  return static_cast<int64_t>(Real(std::max(min, -kExact), std::min(max, kExact)));
}

double Node::Real(double min, double max) const {
  Expect(json_->is_number(), "a number");
  const double value = *json_;
  Expect(value >= min && value <= max, absl::StrFormat("from %.16g to %.16g", min, max));
  return value;
}

std::string Node::Text() const {
  Expect(json_->is_string(), "text");
  std::string text = *json_;
  Expect(!text.empty() && text.size() <= 4096 && std::ranges::none_of(text, absl::ascii_iscntrl),
         "one line of 1 to 4096 characters");
  return text;
}

std::string Node::Choice(const std::vector<std::string>& choices) const {
  const std::string text = Text();
  for (const std::string& choice : choices) {
    if (absl::EqualsIgnoreCase(choice, absl::StripAsciiWhitespace(text))) return choice;
  }
  Fail(absl::StrCat("\"", text, "\" is not known; ", Suggest(text, choices)));
}

std::string Node::Folder() const { return std::filesystem::absolute(file_).parent_path(); }

std::string Node::ExistingPath() const {
  const std::filesystem::path path = std::filesystem::path(file_).parent_path() / Text();
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) Fail("there is no file " + path.string());
  return path;
}

std::optional<Node> Layers::Find(const std::string& key) const {
  for (const Node& node : nodes) {
    if (std::optional<Node> found = node.Find(key)) return found;
  }
  return std::nullopt;
}

Node Layers::Require(const std::string& key) const {
  if (std::optional<Node> found = Find(key)) return *found;
  nodes.front().Fail(absl::StrCat("the key \"", key, "\" is missing"));
}

Layers Layers::Below(const std::string& key) const {
  Layers below;
  for (const Node& node : nodes) {
    if (std::optional<Node> found = node.Find(key)) below.nodes.push_back(*found);
  }
  return below;
}

void Layers::Append(const Layers& weaker) {
  constexpr size_t kMaxLayers = 64;
  nodes.insert(nodes.end(), weaker.nodes.begin(), weaker.nodes.end());
  if (nodes.size() > kMaxLayers) {
    nodes.front().Fail(absl::StrCat("draws on more than ", kMaxLayers, " files or definitions"));
  }
}

}  // namespace creg::experiments
