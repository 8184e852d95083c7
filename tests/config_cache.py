"""Hydra takes most of a tiny run's time, so the tests compose each config only once.

What is kept is filed under the words and every config file's content, so no edit is missed.
"""

import pickle

from hydra.core.config_store import ConfigStore

from experiments.config import catalogue, compose


def share_configs(monkeypatch):
    register_schema, compose_config = compose.register_schema, compose.compose_config
    schemas, composed = {}, {}

    def register_once(user_dir):
        if (key := _contents(user_dir)) not in schemas:
            register_schema(user_dir)
            schemas[key] = ConfigStore.instance().repo["schema.yaml"]
        ConfigStore.instance().repo["schema.yaml"] = schemas[key]

    def compose_once(primary, overrides, user_dir, with_hydra=False):
        if (key := (primary, *overrides, with_hydra, _contents(user_dir))) not in composed:
            composed[key] = pickle.dumps(compose_config(primary, overrides, user_dir, with_hydra))
        return pickle.loads(composed[key])  # a copy, and quicker than deepcopy's

    monkeypatch.setattr(compose, "register_schema", register_once)
    monkeypatch.setattr(compose, "compose_config", compose_once)


def _contents(user_dir):
    files = (
        (place, file.relative_to(folder), file.read_bytes())
        for place, folder in enumerate([catalogue.CONF, *catalogue._listed(user_dir)])
        for file in sorted(folder.rglob("*.yaml"))
    )
    return hash(tuple(files))
