about: {title: A broken experiment, module: broken_experiment}
