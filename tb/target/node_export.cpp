#include <attensim/controller/loop_setup.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/target/node_export.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {

SourceFiles export_nodes(const CText& text, const LoopConfig& loop, const Wiring& wiring) {
  const BusConfig* bus = wiring.home();
  if (polls_sensor(loop, bus)) return {};
  const LoopLink link(loop_format(loop, wiring), link_rules(loop, bus), loop.latency.precision);
  const std::unique_ptr<Watch> watch = watch_of(loop, bus);
  const std::vector<CoreStruct> watched = watch ? watch->constants() : std::vector<CoreStruct>{};
  text.require_range(watched);

  std::vector<std::string> cores{"nodes"};
  std::vector<std::string> ids;
  for (const CoreStruct& part : watched) cores.push_back(part.core);
  for (const Message& frame : link.format.frames()) ids.push_back(fmt::format("{:#x}", frame.id));
  std::map<std::string, std::string> values{{"frames", std::to_string(ids.size())},
                                            {"largest_frame", std::to_string(link.format.room + 1)},
                                            {"extended", loop.placement.extended ? "1" : "0"},
                                            {"ids", fmt::format("{}", fmt::join(ids, ", "))},
                                            {"bytes", std::to_string(link.node_bytes())},
                                            {"outputs", std::to_string(link.format.outputs)},
                                            {"inputs", std::to_string(link.format.inputs)},
                                            {"link", text.definitions({&link.constants(), 1})},
                                            {"includes", CText::includes(watched)},
                                            {"watch", ""},
                                            {"watch_memory", ""},
                                            {"start_watch", watch ? "start_watch(memory)" : "0"}};
  if (watch) {
    const CoreStruct& law = watched.back();
    values["watch"] =
        text.definitions(watched) +
        text.fill("watch.c.in", {{"core", law.core}, {"reals", law.reals > 0 ? ", memory->watch_reals" : ""}});
    values["watch_memory"] = fmt::format("  attn_watch watch;\n  attn_{} watched;\n", law.core) +
                             (law.reals > 0 ? fmt::format("  attn_real watch_reals[{}];\n", law.reals) : "");
  }

  SourceFiles files = text.core_files(cores);
  for (const char* file : {"nodes.h", "link.c", "sensor.c", "controller_node.c", "actuator.c"})
    files[fmt::format("{}_{}", text.name(), file)] = text.fill(fmt::format("{}.in", file), values);
  return files;
}

}  // namespace attensim
