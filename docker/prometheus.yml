scrape_configs:
  - job_name: sceneshare
    scrape_interval: 15s
    authorization:
      credentials_file: /tmp/sceneshare-token
    static_configs:
      - targets: ['node-1:7420', 'node-2:7420']
