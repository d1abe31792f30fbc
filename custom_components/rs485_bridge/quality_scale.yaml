# A self-assessment. Home Assistant grades only its own integrations, so the manifest claims no tier.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: The bridge pushes every change.
  brands:
    status: todo
    comment: The icon ships in brand/, and is not in Home Assistant's brands repository.
  common-modules:
    status: done
    comment: The base entity is in entity.py. Nothing polls, so there is no coordinator.
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency:
    status: exempt
    comment: It needs no library beyond Home Assistant's own.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: It provides no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: It provides no triggers. Automations use its event entities and binary sensors.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      Set-up waits for the MQTT integration but not for the bridge, which has no connection of its
      own to test. Its entities are unavailable until it reports.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters:
    status: exempt
    comment: It has no options. The bridge's own configuration decides what it shows.
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: >-
      The project has no public repository yet. `codeowners` is empty, and the manifest's
      `documentation` and `issue_tracker` are placeholders at example.org.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The MQTT integration holds the only credentials.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info:
    status: exempt
    comment: A bridge has no address but its base topic, which is its identity.
  discovery: done
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations:
    status: done
    comment: Some errors end with the bridge's own explanation, which is in English.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices: done

  # Platinum
  async-dependency:
    status: exempt
    comment: It needs no library beyond Home Assistant's own.
  inject-websession:
    status: exempt
    comment: It makes no HTTP request.
  strict-typing: done
