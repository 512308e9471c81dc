tscgrid_library(tscgrid_db FOLDERS . USES tscgrid_base PkgConfig::pqxx)
tscgrid_embed(tscgrid_db migration_files.cc.in migrations/*.sql STEM)
