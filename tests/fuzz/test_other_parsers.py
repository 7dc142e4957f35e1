import pytest

from printpipe.problems import PrintpipeError
from tests.fuzz.other_parsers import OTHER_PARSERS


@pytest.mark.slow
@pytest.mark.parametrize("name", OTHER_PARSERS)
def test_a_target_takes_its_first_seed_whole(name):
    """One that refused everything would be fuzzed in vain."""
    run, seeds = OTHER_PARSERS[name]
    try:
        run(seeds()[0])
    except PrintpipeError as error:
        pytest.fail(str(error))
