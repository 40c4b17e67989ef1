<?php
// Loads one class for `modwright migrate verify`, and writes the outcome, then a message. Runs on PHP 5.4 and later.
// Arguments: the settings file, the result file, the name to load, the name that must then exist too, and for loading
// by path, the file to include.

call_user_func(function ($settingsFile, $resultFile, $first, $second, $path) {
    $settings = json_decode(file_get_contents($settingsFile), true);
    $result = ['outcome' => 'stopped', 'message' => 'the code exits while it loads'];
    $include = function () {
        require_once func_get_arg(0);
    };
    $exists = function ($name, $autoload) {
        return class_exists($name, $autoload) || interface_exists($name, false) || trait_exists($name, false);
    };

    register_shutdown_function(function () use (&$result, $resultFile) {
        $error = error_get_last();
        if ($error && $error['type'] & (E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR)) {
            $result = ['outcome' => 'stopped', 'message' => $error['message']];
        }
        file_put_contents($resultFile, $result['outcome'] . "\n" . $result['message']);
    });

    set_include_path(implode(PATH_SEPARATOR, array_merge($settings['includePath'], [get_include_path()])));
    if ($settings['bootstrap'] !== null) {
        $result['outcome'] = 'no-bootstrap';
        $include($settings['bootstrap']);
        $result['outcome'] = 'stopped';
    }

    $warning = null;
    set_error_handler(function ($level, $message) use (&$warning) {
        if (error_reporting() & $level && preg_match('/^Cannot (re)?declare|^Class .* not found|non-compound/', $message)) {
            $warning = $message;
        }
        return false;
    });
    // For what the class needs, where the project loads that in some way of its own.
    $loadDependency = function ($name) use ($settings, $include, $first, $second) {
        $key = strtolower($name);
        if (isset($settings['classes'][$key]) && strcasecmp($name, $first) && strcasecmp($name, $second)) {
            $include($settings['classes'][$key]);
        }
    };
    spl_autoload_register($loadDependency, true, $settings['prefersClassList']);

    if ($path !== '' && !$exists($first, false)) {
        $include($path);
    }
    if (!$exists($first, true)) {
        $result = ['outcome' => 'not-found', 'message' => "$first is not found"];
    } elseif (!$exists($second, false)) {
        $result = ['outcome' => 'mismatch', 'message' => "$second does not exist afterwards"];
    } elseif ((new ReflectionClass($first))->name !== (new ReflectionClass($second))->name) {
        $result = ['outcome' => 'mismatch', 'message' => "$second is another class"];
    } else {
        $result = ['outcome' => $warning === null ? 'loaded' : 'stopped', 'message' => (string) $warning];
    }
}, $argv[1], $argv[2], $argv[3], $argv[4], $argv[5]);
