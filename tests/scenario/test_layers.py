import pytest

from schoolsim.errors import InputError
from schoolsim.models.registry import load_scenario


@pytest.mark.parametrize(("word", "encoding"), [("pêche à 5°", "cp1252"), ("まぐろ表", "cp932")])
def test_a_code_page_is_read_in_comments_and_refused_in_values(tmp_path, word, encoding):
    path, text = tmp_path / "mine.toml", f"extends = 'wcpo-1'  # {word}\r\nseed = 7\r\n"
    path.write_bytes(text.encode(encoding))
    assert load_scenario(path).seed == 7
    path.write_bytes(f"{text}name = '{word}'\r\n".encode(encoding))
    with pytest.raises(InputError, match="line 3 is not UTF-8"):
        load_scenario(path)


@pytest.mark.parametrize("name", [r"data\new.csv", r"a\u0000.csv"])
def test_a_backslash_that_toml_took_for_an_escape_is_explained(tmp_path, name):
    (tmp_path / "mine.toml").write_text(f'extends = "wcpo-1"\ninputs.soi = "{name}"')
    with pytest.raises(InputError, match=r"inputs\.soi: .* 'single quotes'"):
        load_scenario(tmp_path / "mine.toml")


def test_a_tilde_that_names_no_user_is_part_of_the_name():
    assert load_scenario("wcpo-1", {"inputs.soi": "~$soi.xlsx"}).inputs.soi.endswith("~$soi.xlsx")
