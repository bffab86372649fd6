#ifndef EXPERIMENTS_CONFIG_NODE_H_
#define EXPERIMENTS_CONFIG_NODE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "baselines/worker/json.h"

namespace creg::experiments {

// Thrown within this package only; ReadConfig() turns it into a status.
struct ConfigError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A value in a config file that knows where it stands, so that every complaint names the file, the
// key and the cause. Each accessor throws a ConfigError for a value of the wrong kind.
class Node {
 public:
  static Node Read(const std::string& file);

  // "file: key"
  std::string Where() const;
  [[noreturn]] void Fail(const std::string& cause) const;

  std::optional<Node> Find(const std::string& key) const;
  std::vector<std::pair<std::string, Node>> Members() const;
  void AllowOnly(const std::vector<std::string>& keys) const;
  // The entries of a list that is not empty. A single value counts as a list of one.
  std::vector<Node> OneOrMore() const;

  bool Flag() const;
  int64_t Int(double min, double max) const;  // 100.0 is 100.
  double Real(double min, double max) const;
  std::string Text() const;
  // The entry of `choices` that it equals, ignoring case.
  std::string Choice(const std::vector<std::string>& choices) const;
  // A file that exists, relative to the file that names it.
  std::string ExistingPath() const;

  // The folder of the file that it stands in. Absolute.
  std::string Folder() const;

  const Json& json() const { return *json_; }

 private:
  Node(std::shared_ptr<const Json> json, std::string file, std::string place)
      : json_(std::move(json)), file_(std::move(file)), place_(std::move(place)) {}

  Node Child(const Json& child, const std::string& step) const;
  void Expect(bool satisfied, const std::string& expected) const;

  std::shared_ptr<const Json> json_;
  std::string file_;
  std::string place_;
};

// Objects that override one another, key by key: the first that has a key wins.
struct Layers {
  std::optional<Node> Find(const std::string& key) const;
  Node Require(const std::string& key) const;
  // The values of `key` in every layer.
  Layers Below(const std::string& key) const;
  void Append(const Layers& weaker);

  std::vector<Node> nodes;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_NODE_H_
