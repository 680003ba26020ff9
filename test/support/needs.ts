// Runs once around the tests, and says at the end why any were skipped.
import { CORPUS_ROOT, hasCorpus, PROGRAMS, pathOfProgram } from './corpus.js';

export function teardown() {
  const reasons = [
    ...(hasCorpus ? [] : [`The reference data is not at ${CORPUS_ROOT}. RICELET_CORPUS names its folder.`]),
    ...Object.entries(PROGRAMS).flatMap(([name, debian]) =>
      pathOfProgram(name) ? [] : [`${name} is not installed (on Debian: ${debian}).`],
    ),
    ...(process.env.RICELET_REQUIRE_ALL
      ? []
      : ['The tests that install the package are slow, and run only with RICELET_REQUIRE_ALL=1.']),
  ];
  if (reasons.length > 0) console.log(['Why tests are skipped:', ...reasons].join('\n- '));
}
