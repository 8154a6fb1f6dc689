#pragma once

// The kinds of Note between attensim and attensim-fmu. x is the states or, where the FMU hides them, the outputs.
namespace attensim::fmu_note {

// Questions, with their answers.
inline constexpr char open = 'O';     ///< JSON: the settings. JSON: the names, and the start.
inline constexpr char probe = 'P';    ///< x, u. The rates and the outputs.
inline constexpr char start = 'S';    ///< the step in seconds, x, u. x and the outputs.
inline constexpr char advance = 'A';  ///< the time in seconds to go to, x, u. x and the outputs.
inline constexpr char review = 'R';   ///< nothing. The state that the steps are too long for, if any.

// Kinds of answer.
inline constexpr char done = 'K';
inline constexpr char bad_input = 'I';  ///< JSON: the scenario's `key`, and the `cause`
inline constexpr char failed = 'E';     ///< why
inline constexpr char ended = 'T';      ///< the FMU has asked to end the simulation

}  // namespace attensim::fmu_note
