"""The integration's files, against the current Home Assistant's loaders and against each other."""

import ast
import json
import re
import subprocess
import tomllib
from pathlib import Path

import hass_frontend
import pytest
import yaml
from homeassistant import components, core, loader
from homeassistant.components.marketplace.repositories.base import RepositoryManifest
from homeassistant.helpers import icon, service, translation

from custom_components.rs485_bridge import errors, issues, services
from tests.homeassistant.harness import ROOT

DOMAIN = "rs485_bridge"
FOLDER = ROOT / "custom_components" / DOMAIN
SOURCE = "\n".join(path.read_text() for path in FOLDER.glob("*.py"))

# Run by the daemon's own Python, which has its dependencies.
EVERYTHING = """
import json
from bridge import health
from bridge.devices.catalog import MODELS
from bridge.model import Code
descriptions = [*(model.everything for model in MODELS.values()), health.EVERYTHING]
parts = [part for description in descriptions for part in description.parts]
print(json.dumps({
    "points": [
        vars(point) | {"label": point.label, "index": point.index}
        for owner in (*descriptions, *parts) for point in owner.points if point.entity
    ],
    "buttons": {c.key: c.name for d in descriptions for c in d.commands if c.button},
    "events": [event for description in descriptions for event in description.events],
    "parts": {part.key: part.name for part in parts if not part.key.startswith("silo_")},
    "codes": list(Code),
}))
"""


def flatten(tree, path=()):
    if not isinstance(tree, dict):
        return {".".join(path): tree}
    return {k: v for key, sub in tree.items() for k, v in flatten(sub, (*path, key)).items()}


def words(language):
    return json.loads((FOLDER / f"translations/{language}.json").read_text())


def platforms(point):
    """Those that a point can be on, under one `access` or another."""
    yield "binary_sensor" if point["kind"] == "boolean" else "sensor"
    if point["write"] is not None:
        yield {"boolean": "switch", "enum": "select", "text": "text"}.get(point["kind"], "number")
    if point["lock"]:
        yield "lock"


def daemon_reasons():
    """Each `reason` that the daemon's source gives to an error."""
    for path in (ROOT / "bridge").rglob("*.py"):
        source = path.read_text()
        yield from re.findall(r'(?:\b_refused\(\s*|"reason": )"(\w+)"', source)
        for node in ast.walk(ast.parse(source)):
            match node:
                case ast.Call(ast.Name("CommandError"), [_, _, ast.Constant(reason)]):
                    yield reason


@pytest.fixture
async def hass(tmp_path):
    hass = core.HomeAssistant(str(tmp_path))
    loader.async_setup(hass)
    hass.config.components.add(DOMAIN)
    yield hass
    await hass.async_stop(force=True)


@pytest.fixture(scope="module")
def described():
    command = [ROOT / ".venv/bin/python", "-c", EVERYTHING]
    return json.loads(subprocess.check_output(command, cwd=ROOT, timeout=60))


async def test_the_manifest_loads_and_has_the_projects_version(hass):
    integration = await loader.async_get_integration(hass, DOMAIN)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert integration.version == project["version"]
    assert await integration.resolve_dependencies() >= {"mqtt", "http"}
    assert (await loader.async_get_mqtt(hass))[DOMAIN] == ["+/bridge/info", "+/+/bridge/info"]
    assert integration.has_branding
    keys = list(json.loads((FOLDER / "manifest.json").read_text()))
    assert keys == ["domain", "name", *sorted(keys[2:])]
    assert {"codeowners", "documentation", "issue_tracker"} <= set(keys)


def test_the_integration_imports_only_what_its_manifest_declares():
    manifest = json.loads((FOLDER / "manifest.json").read_text())
    declared = {*manifest["dependencies"], *manifest["after_dependencies"]}
    platforms = {path.stem for path in FOLDER.glob("*.py")}
    imported = re.findall(r"^from homeassistant\.components(?:\.| import )(\w+)", SOURCE, re.M)
    assert set(imported) <= declared | platforms
    assert not re.search(r"^(from|import) bridge\b", SOURCE, re.M)


def test_hacs_json_is_read_whole_and_names_the_oldest_release_that_is_tested():
    stated = json.loads((ROOT / "hacs.json").read_text())
    assert RepositoryManifest.from_dict(stated).manifest == stated
    tested = (ROOT / "tests/homeassistant/environment/homeassistant-unit.txt").read_text()
    assert f"homeassistant=={stated['homeassistant']}" in tested.split()
    assert [path.parent for path in ROOT.glob("custom_components/*/manifest.json")] == [FOLDER]


async def test_each_action_has_its_schemas_fields_with_selectors_words_and_an_icon(hass):
    services.async_setup_services(hass)
    loaded = (await service.async_get_all_descriptions(hass))[DOMAIN]
    icons = (await icon.async_get_icons(hass, "services", [DOMAIN]))[DOMAIN]
    written, english = yaml.safe_load((FOLDER / "services.yaml").read_text()), words("en")
    assert set(written) == set(loaded) == set(icons) == set(english["services"])
    for name, (_, schema) in services.ACTIONS.items():
        fields = loaded[name]["fields"]
        assert set(fields) == set(english["services"][name].get("fields", ()))
        assert set(fields) - {"device_id"} == set(map(str, schema))
        assert ("device_id" in fields) != ("target" in loaded[name])
        for field in fields.values():
            if select := field["selector"].get("select"):
                named = english["selector"][select["translation_key"]]["options"]
                assert set(select["options"]) == set(named)


async def test_the_manual_has_a_valid_example_of_each_action(hass):
    services.async_setup_services(hass)
    registered = hass.services.async_services_for_domain(DOMAIN)
    page = (ROOT / "docs/home-assistant-actions.md").read_text()
    examples = [yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", page, re.S)]
    for example in examples:
        action = registered.pop(example["action"].removeprefix(f"{DOMAIN}."))
        action.schema(example["target"] | example.get("data", {}))
        assert ("response_variable" in example) == (action.supports_response == "only")
    assert registered == {}


async def test_russian_has_every_english_phrase_with_the_same_placeholders(hass):
    def placeholders(language):
        phrases = flatten(words(language))
        return {key: set(re.findall(r"\{(\w+)\}", text)) for key, text in phrases.items()}

    assert placeholders("ru") == placeholders("en")
    english = flatten(words("en"))
    for category, tree in words("ru").items():
        loaded = await translation.async_get_translations(hass, "ru", category, [DOMAIN])
        assert loaded == flatten(tree, ("component", DOMAIN, category))
    untranslated = {
        text
        for key, text in flatten(words("ru")).items()
        if text == english[key] and re.search("[a-z]{3}", text)
    }
    assert untranslated == {"Modbus RTU", "RS-485 Bridge ({base_topic})"}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_all_that_the_daemon_describes_is_translated(described, language):
    phrases, wanted = flatten(words(language)), {}
    for point in described["points"]:
        for platform in platforms(point):
            key = f"entity.{platform}.{point['label']}"
            wanted[f"{key}.name"] = point["name"], point["index"]
            wanted |= {f"{key}.state.{option}": None for option in point["options"]}
    wanted |= {f"entity.button.{k}.name": (name, None) for k, name in described["buttons"].items()}
    wanted["entity.event.events.name"] = None
    for event in described["events"]:
        wanted[f"entity.event.events.state_attributes.event_type.state.{event}"] = None
    for key, name in described["parts"].items():
        kind, _, index = key.partition("_")
        wanted[f"device.{kind}.name"] = name, index

    flag_state = re.compile(r"binary_sensor\.\w+\.state\.")
    held = {k for k in phrases if k.startswith(("entity.", "device.")) and not flag_state.search(k)}
    assert set(wanted) == held
    if language == "en":  # or names would change in the takeover
        named = {key: named for key, named in wanted.items() if named}
        assert {key: phrases[key].format(index=index) for key, (_, index) in named.items()} == {
            key: name for key, (name, _) in named.items()
        }


def test_all_that_the_daemon_describes_has_an_icon_of_its_own_or_of_its_class(described):
    wanted = {
        f"{platform}.{point['label']}.default"
        for point in described["points"]
        for platform in platforms(point)
        if not point["device_class"] and platform != "lock"
    }
    wanted |= {f"button.{key}.default" for key in described["buttons"]}
    wanted |= {f"event.events.state_attributes.event_type.state.{e}" for e in described["events"]}
    icons = flatten(json.loads((FOLDER / "icons.json").read_text())["entity"])
    assert wanted - set(icons) == set()


def test_the_integration_knows_each_code_and_reason_of_the_daemon(described):
    assert set(described["codes"]) == errors.CODES
    assert set(daemon_reasons()) == errors.REFUSALS | errors.OTHER_REASONS


def test_every_error_and_repair_in_the_code_has_its_words():
    english = words("en")
    kinds = (services.LOADER, services.METER, services.SILO, services.TANK, services.TAP, "device")
    assert set(english["exceptions"]) == {
        *re.findall(r'(?:failure|bad_call)\(\s*"(\w+)"', SOURCE),
        *errors.CODES,
        *errors.OTHER_REASONS,
        *(f"refused_{reason}" for reason in errors.REFUSALS),
        *(f"no_{kind}" for kind in kinds),
        "failed",
        "no_mqtt",
    }
    assert {f"line_{fault}" for fault in issues.LINE_FAULTS} <= set(english["issues"])
    flow = (FOLDER / "config_flow.py").read_text()
    assert set(re.findall(r'reason="(\w+)"', flow)) <= set(english["config"]["abort"])
    assert set(re.findall(r'return "(\w+)"$', flow, re.M)) == set(english["config"]["error"])


async def test_every_icon_exists_and_belongs_to_an_entity(hass):
    entities = (await icon.async_get_icons(hass, "entity", [DOMAIN]))[DOMAIN]
    for platform, icons in entities.items():
        assert set(icons) <= set(words("en")["entity"][platform])
    catalogue = json.loads((hass_frontend.where() / "static/mdi/iconList.json").read_text())
    used = set(flatten(json.loads((FOLDER / "icons.json").read_text())).values())
    assert used - {f"mdi:{entry['name']}" for entry in catalogue} == set()


def test_the_quality_scale_answers_every_rule_and_explains_each_that_is_not_done():
    def rules(folder):
        return yaml.safe_load((folder / "quality_scale.yaml").read_text())["rules"]

    assert set(rules(FOLDER)) == set(rules(Path(components.__file__).parent / "peblar"))
    for status in rules(FOLDER).values():
        assert status == "done" or status["comment"]
