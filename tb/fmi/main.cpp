// attensim-fmu: answers the notes of physics/fmu_protocol.hpp, for one FMU.

#include <attensim/io/channel.hpp>
#include <attensim/physics/fmu_protocol.hpp>

#include <sys/prctl.h>

#include <csignal>
#include <iostream>

#include "steppers.hpp"

namespace attensim::fmi {
namespace {

std::vector<std::string> names_of(const std::vector<Element>& elements) {
  std::vector<std::string> names(elements.size());
  std::ranges::transform(elements, names.begin(), &Element::name);
  return names;
}

Note with_json(char kind, const Json& json) {
  return {kind, json.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

Note with_reals(const Vector& first, const Vector& second) {
  Note note{fmu_note::done};
  for (const Vector* values : {&first, &second}) note.append(std::span(values->data(), values->size()));
  return note;
}

class Server {
 public:
  Note answer(const Note& question) try {
    if (question.kind == fmu_note::open) return open(Json::parse(question.body));
    if (question.kind == fmu_note::review) {
      const std::optional<Index> state = stepper_->poorly_followed();
      return with_reals(state ? Vector::Constant(1, static_cast<double>(*state)) : Vector(), {});
    }
    const std::vector<double> values = question.reals();
    const Eigen::Map<const Vector> all(values.data(), std::ssize(values));
    const Vector u = all.tail(std::ssize(fmu_->inputs));
    const Vector x = hides_states_ ? Vector() : Vector(all.tail(x0_.size() + u.size()).head(x0_.size()));
    if (question.kind == fmu_note::probe) return probe(x, u);
    if (question.kind == fmu_note::start)
      restart(!fmu_->exchanges && x.size() > 0 && x == x0_ ? Vector() : x, u, all[0]);
    if (question.kind == fmu_note::advance) stepper_->advance(all[0], x, u);
    const Vector y = stepper_->outputs();
    return with_reals(hides_states_ ? y : stepper_->states(), y);
  } catch (const BadInput& fault) {
    return with_json(fmu_note::bad_input, {{"key", fault.key}, {"cause", fault.what()}});
  } catch (const SimulationEnded&) {
    return {fmu_note::ended};
  } catch (const std::exception& error) {
    return {fmu_note::failed, error.what()};
  }

 private:
  void restart(const Vector& x, const Vector& u, double step = 0) {
    stepper_.reset();  // some FMUs allow only one instance at a time
    stepper_ = start_stepper(*fmu_, x, u, step);
  }

  /// Without a kind, it only unpacks.
  Note open(const Json& asked) {
    const std::filesystem::path path = asked["path"].get<std::string>();
    const std::filesystem::path folder =
        std::filesystem::is_directory(path) ? path : std::filesystem::path(asked["folder"].get<std::string>());
    if (!asked.contains("kind")) {
      if (folder != path) unpack(path, folder);
      return {fmu_note::done};
    }
    const Description& description = fmu_.emplace(folder, asked).description;
    const Vector u = Vector::Zero(std::ssize(fmu_->inputs));
    restart({}, u);
    x0_ = stepper_->states();
    const Vector y0 = stepper_->outputs();
    hides_states_ = x0_.size() == 0 || (description.exchange_library.empty() && !takes_states(u));
    if (hides_states_) x0_ = y0;
    if (!x0_.allFinite()) throw std::runtime_error("it starts with a value that is not finite");
    return with_json(fmu_note::done,
                     {{"kind", fmu_->exchanges ? "model_exchange" : "co_simulation"},
                      {"inputs", names_of(fmu_->inputs)},
                      {"outputs", names_of(fmu_->outputs)},
                      {"states", hides_states_ ? std::vector<std::string>{} : names_of(description.states)},
                      {"x0", std::vector(x0_.begin(), x0_.end())},
                      {"takes_partial_steps", fmu_->exchanges || description.takes_partial_steps}});
  }

  bool takes_states(const Vector& u) {
    try {
      return stepper_->probe(x0_.array() + 1e-3 * (1 + x0_.array().abs()), u).allFinite();
    } catch (const std::runtime_error&) {
      return false;
    }
  }

  /// A search may well try a state that the FMU refuses.
  Note probe(const Vector& x, const Vector& u) {
    const auto undefined = [&] {
      restart({}, Vector::Zero(u.size()));
      return with_reals(Vector::Constant(x.size(), NAN), Vector::Constant(std::ssize(fmu_->outputs), NAN));
    };
    try {
      const Vector rates = stepper_->probe(x, u);
      return with_reals(rates, stepper_->outputs());
    } catch (const std::runtime_error&) {
      return undefined();
    } catch (const SimulationEnded&) {
      return undefined();
    }
  }

  std::optional<Selection> fmu_;
  std::unique_ptr<Stepper> stepper_;
  Vector x0_;
  bool hides_states_ = false;
};

}  // namespace
}  // namespace attensim::fmi

int main() try {
  using namespace attensim;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);  // or one that hangs would outlive attensim
  fmi::Server server;
  Note question;
  if (receive_note(worker_descriptor, question) != Arrival::whole)
    throw std::invalid_argument("this is a helper that attensim starts for an FMU");
  do {
    send_note(worker_descriptor, server.answer(question));
  } while (receive_note(worker_descriptor, question) == Arrival::whole);
  std::fflush(nullptr);
  std::_Exit(0);  // many FMUs cannot be unloaded
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
