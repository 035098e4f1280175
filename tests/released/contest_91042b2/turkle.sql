-- The database of a made-up contest, as serve.py left it at 91042b2: a scale of 10, and one task of two done.
BEGIN TRANSACTION;
CREATE TABLE "auth_group" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(150) NOT NULL UNIQUE);
INSERT INTO "auth_group" VALUES(1,'Turkle User Admin');
CREATE TABLE "auth_group_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auth_group_permissions" VALUES(1,1,35);
INSERT INTO "auth_group_permissions" VALUES(2,1,36);
INSERT INTO "auth_group_permissions" VALUES(3,1,38);
INSERT INTO "auth_group_permissions" VALUES(4,1,39);
INSERT INTO "auth_group_permissions" VALUES(5,1,40);
INSERT INTO "auth_group_permissions" VALUES(6,1,42);
INSERT INTO "auth_group_permissions" VALUES(7,1,17);
INSERT INTO "auth_group_permissions" VALUES(8,1,21);
CREATE TABLE "auth_permission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "codename" varchar(100) NOT NULL, "name" varchar(255) NOT NULL);
INSERT INTO "auth_permission" VALUES(1,1,'can_work_on_batch','Can work on Tasks for this Batch');
INSERT INTO "auth_permission" VALUES(2,2,'add_activeuser','Can add active user');
INSERT INTO "auth_permission" VALUES(3,2,'change_activeuser','Can change active user');
INSERT INTO "auth_permission" VALUES(4,2,'delete_activeuser','Can delete active user');
INSERT INTO "auth_permission" VALUES(5,2,'view_activeuser','Can view active user');
INSERT INTO "auth_permission" VALUES(6,3,'add_task','Can add Task');
INSERT INTO "auth_permission" VALUES(7,3,'change_task','Can change Task');
INSERT INTO "auth_permission" VALUES(8,3,'delete_task','Can delete Task');
INSERT INTO "auth_permission" VALUES(9,3,'view_task','Can view Task');
INSERT INTO "auth_permission" VALUES(10,4,'add_taskassignment','Can add Task Assignment');
INSERT INTO "auth_permission" VALUES(11,4,'change_taskassignment','Can change Task Assignment');
INSERT INTO "auth_permission" VALUES(12,4,'delete_taskassignment','Can delete Task Assignment');
INSERT INTO "auth_permission" VALUES(13,4,'view_taskassignment','Can view Task Assignment');
INSERT INTO "auth_permission" VALUES(14,1,'add_batch','Can add Batch');
INSERT INTO "auth_permission" VALUES(15,1,'change_batch','Can change Batch');
INSERT INTO "auth_permission" VALUES(16,1,'delete_batch','Can delete Batch');
INSERT INTO "auth_permission" VALUES(17,1,'view_batch','Can view Batch');
INSERT INTO "auth_permission" VALUES(18,5,'add_project','Can add Project');
INSERT INTO "auth_permission" VALUES(19,5,'change_project','Can change Project');
INSERT INTO "auth_permission" VALUES(20,5,'delete_project','Can delete Project');
INSERT INTO "auth_permission" VALUES(21,5,'view_project','Can view Project');
INSERT INTO "auth_permission" VALUES(22,5,'can_work_on','Can work on Tasks for this Project');
INSERT INTO "auth_permission" VALUES(23,6,'add_activeproject','Can add active project');
INSERT INTO "auth_permission" VALUES(24,6,'change_activeproject','Can change active project');
INSERT INTO "auth_permission" VALUES(25,6,'delete_activeproject','Can delete active project');
INSERT INTO "auth_permission" VALUES(26,6,'view_activeproject','Can view active project');
INSERT INTO "auth_permission" VALUES(27,7,'add_logentry','Can add log entry');
INSERT INTO "auth_permission" VALUES(28,7,'change_logentry','Can change log entry');
INSERT INTO "auth_permission" VALUES(29,7,'delete_logentry','Can delete log entry');
INSERT INTO "auth_permission" VALUES(30,7,'view_logentry','Can view log entry');
INSERT INTO "auth_permission" VALUES(31,8,'add_permission','Can add permission');
INSERT INTO "auth_permission" VALUES(32,8,'change_permission','Can change permission');
INSERT INTO "auth_permission" VALUES(33,8,'delete_permission','Can delete permission');
INSERT INTO "auth_permission" VALUES(34,8,'view_permission','Can view permission');
INSERT INTO "auth_permission" VALUES(35,9,'add_group','Can add group');
INSERT INTO "auth_permission" VALUES(36,9,'change_group','Can change group');
INSERT INTO "auth_permission" VALUES(37,9,'delete_group','Can delete group');
INSERT INTO "auth_permission" VALUES(38,9,'view_group','Can view group');
INSERT INTO "auth_permission" VALUES(39,10,'add_user','Can add user');
INSERT INTO "auth_permission" VALUES(40,10,'change_user','Can change user');
INSERT INTO "auth_permission" VALUES(41,10,'delete_user','Can delete user');
INSERT INTO "auth_permission" VALUES(42,10,'view_user','Can view user');
INSERT INTO "auth_permission" VALUES(43,11,'add_contenttype','Can add content type');
INSERT INTO "auth_permission" VALUES(44,11,'change_contenttype','Can change content type');
INSERT INTO "auth_permission" VALUES(45,11,'delete_contenttype','Can delete content type');
INSERT INTO "auth_permission" VALUES(46,11,'view_contenttype','Can view content type');
INSERT INTO "auth_permission" VALUES(47,12,'add_session','Can add session');
INSERT INTO "auth_permission" VALUES(48,12,'change_session','Can change session');
INSERT INTO "auth_permission" VALUES(49,12,'delete_session','Can delete session');
INSERT INTO "auth_permission" VALUES(50,12,'view_session','Can view session');
INSERT INTO "auth_permission" VALUES(51,13,'add_userobjectpermission','Can add user object permission');
INSERT INTO "auth_permission" VALUES(52,13,'change_userobjectpermission','Can change user object permission');
INSERT INTO "auth_permission" VALUES(53,13,'delete_userobjectpermission','Can delete user object permission');
INSERT INTO "auth_permission" VALUES(54,13,'view_userobjectpermission','Can view user object permission');
INSERT INTO "auth_permission" VALUES(55,14,'add_groupobjectpermission','Can add group object permission');
INSERT INTO "auth_permission" VALUES(56,14,'change_groupobjectpermission','Can change group object permission');
INSERT INTO "auth_permission" VALUES(57,14,'delete_groupobjectpermission','Can delete group object permission');
INSERT INTO "auth_permission" VALUES(58,14,'view_groupobjectpermission','Can view group object permission');
CREATE TABLE "auth_user" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "password" varchar(128) NOT NULL, "last_login" datetime NULL, "is_superuser" bool NOT NULL, "username" varchar(150) NOT NULL UNIQUE, "last_name" varchar(150) NOT NULL, "email" varchar(254) NOT NULL, "is_staff" bool NOT NULL, "is_active" bool NOT NULL, "date_joined" datetime NOT NULL, "first_name" varchar(150) NOT NULL);
INSERT INTO "auth_user" VALUES(1,'!J0oLrmv5ZoV3Ml5zzM54sQcR8UFgqYcvFgIhSmHq',NULL,0,'AnonymousUser','','',0,1,'2026-12-25 17:12:02.940269','');
INSERT INTO "auth_user" VALUES(2,'pbkdf2_sha256$600000$SluavTbi3rtYryCY9gGcfI$WwGOHgfYzSYCAuSEor4FjLpty/fgRq/sqW1wvnM31PM=','2026-12-25 17:12:10.860311',1,'organizer','','',1,1,'2026-12-25 17:12:03.046478','');
INSERT INTO "auth_user" VALUES(3,'pbkdf2_sha256$600000$ESivKv75uzcOWmyDPtTxYu$jTdzFHLciKh2QGmMmHxl17pUpdaFwPYYPHstsZ0buFc=','2026-12-25 17:12:09.066203',0,'judge1','','',0,1,'2026-12-25 17:12:03.270813','');
CREATE TABLE "auth_user_groups" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "auth_user_user_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "django_admin_log" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "object_id" text NULL, "object_repr" varchar(200) NOT NULL, "action_flag" smallint unsigned NOT NULL CHECK ("action_flag" >= 0), "change_message" text NOT NULL, "content_type_id" integer NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "action_time" datetime NOT NULL);
INSERT INTO "django_admin_log" VALUES(1,'1','Batch: round1',1,'[{"added": {}}]',1,2,'2026-12-25 17:12:07.719152');
CREATE TABLE "django_content_type" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app_label" varchar(100) NOT NULL, "model" varchar(100) NOT NULL);
INSERT INTO "django_content_type" VALUES(1,'turkle','batch');
INSERT INTO "django_content_type" VALUES(2,'turkle','activeuser');
INSERT INTO "django_content_type" VALUES(3,'turkle','task');
INSERT INTO "django_content_type" VALUES(4,'turkle','taskassignment');
INSERT INTO "django_content_type" VALUES(5,'turkle','project');
INSERT INTO "django_content_type" VALUES(6,'turkle','activeproject');
INSERT INTO "django_content_type" VALUES(7,'admin','logentry');
INSERT INTO "django_content_type" VALUES(8,'auth','permission');
INSERT INTO "django_content_type" VALUES(9,'auth','group');
INSERT INTO "django_content_type" VALUES(10,'auth','user');
INSERT INTO "django_content_type" VALUES(11,'contenttypes','contenttype');
INSERT INTO "django_content_type" VALUES(12,'sessions','session');
INSERT INTO "django_content_type" VALUES(13,'guardian','userobjectpermission');
INSERT INTO "django_content_type" VALUES(14,'guardian','groupobjectpermission');
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
INSERT INTO "django_migrations" VALUES(1,'contenttypes','0001_initial','2026-12-25 17:12:01.905762');
INSERT INTO "django_migrations" VALUES(2,'auth','0001_initial','2026-12-25 17:12:01.957397');
INSERT INTO "django_migrations" VALUES(3,'admin','0001_initial','2026-12-25 17:12:02.002418');
INSERT INTO "django_migrations" VALUES(4,'admin','0002_logentry_remove_auto_add','2026-12-25 17:12:02.028961');
INSERT INTO "django_migrations" VALUES(5,'admin','0003_logentry_add_action_flag_choices','2026-12-25 17:12:02.055669');
INSERT INTO "django_migrations" VALUES(6,'contenttypes','0002_remove_content_type_name','2026-12-25 17:12:02.090191');
INSERT INTO "django_migrations" VALUES(7,'auth','0002_alter_permission_name_max_length','2026-12-25 17:12:02.116874');
INSERT INTO "django_migrations" VALUES(8,'auth','0003_alter_user_email_max_length','2026-12-25 17:12:02.144602');
INSERT INTO "django_migrations" VALUES(9,'auth','0004_alter_user_username_opts','2026-12-25 17:12:02.166544');
INSERT INTO "django_migrations" VALUES(10,'auth','0005_alter_user_last_login_null','2026-12-25 17:12:02.192547');
INSERT INTO "django_migrations" VALUES(11,'auth','0006_require_contenttypes_0002','2026-12-25 17:12:02.210425');
INSERT INTO "django_migrations" VALUES(12,'auth','0007_alter_validators_add_error_messages','2026-12-25 17:12:02.234580');
INSERT INTO "django_migrations" VALUES(13,'auth','0008_alter_user_username_max_length','2026-12-25 17:12:02.260523');
INSERT INTO "django_migrations" VALUES(14,'auth','0009_alter_user_last_name_max_length','2026-12-25 17:12:02.293690');
INSERT INTO "django_migrations" VALUES(15,'auth','0010_alter_group_name_max_length','2026-12-25 17:12:02.320155');
INSERT INTO "django_migrations" VALUES(16,'auth','0011_update_proxy_permissions','2026-12-25 17:12:02.346524');
INSERT INTO "django_migrations" VALUES(17,'auth','0012_alter_user_first_name_max_length','2026-12-25 17:12:02.372223');
INSERT INTO "django_migrations" VALUES(18,'guardian','0001_initial','2026-12-25 17:12:02.446420');
INSERT INTO "django_migrations" VALUES(19,'guardian','0002_generic_permissions_index','2026-12-25 17:12:02.478270');
INSERT INTO "django_migrations" VALUES(20,'sessions','0001_initial','2026-12-25 17:12:02.518423');
INSERT INTO "django_migrations" VALUES(21,'turkle','0001_initial','2026-12-25 17:12:02.580984');
INSERT INTO "django_migrations" VALUES(22,'turkle','0002_add_batch_level_permissions','2026-12-25 17:12:02.612758');
INSERT INTO "django_migrations" VALUES(23,'turkle','0003_batch_custom_permissions','2026-12-25 17:12:02.643574');
INSERT INTO "django_migrations" VALUES(24,'turkle','0004_batch_login_required','2026-12-25 17:12:02.671888');
INSERT INTO "django_migrations" VALUES(25,'turkle','0005_batch_published','2026-12-25 17:12:02.704336');
INSERT INTO "django_migrations" VALUES(26,'turkle','0006_copy_can_work_on_permission','2026-12-25 17:12:02.738903');
INSERT INTO "django_migrations" VALUES(27,'turkle','0007_auto_20200702_1925','2026-12-25 17:12:02.772543');
INSERT INTO "django_migrations" VALUES(28,'turkle','0008_fix_multi_assignment_anonymous_batches','2026-12-25 17:12:02.802268');
INSERT INTO "django_migrations" VALUES(29,'turkle','0009_batch_completed','2026-12-25 17:12:02.845594');
INSERT INTO "django_migrations" VALUES(30,'turkle','0010_project_allotted_assignment_time','2026-12-25 17:12:02.889932');
INSERT INTO "django_migrations" VALUES(31,'turkle','0011_add_turkle_user_admin_group','2026-12-25 17:12:02.947598');
INSERT INTO "django_migrations" VALUES(32,'turkle','0012_auto_20210923_1503','2026-12-25 17:12:02.979939');
INSERT INTO "django_migrations" VALUES(33,'turkle','0013_activeproject_activeuser','2026-12-25 17:12:02.997980');
CREATE TABLE "django_session" ("session_key" varchar(40) NOT NULL PRIMARY KEY, "session_data" text NOT NULL, "expire_date" datetime NOT NULL);
CREATE TABLE "guardian_groupobjectpermission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "object_pk" varchar(255) NOT NULL, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "guardian_userobjectpermission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "object_pk" varchar(255) NOT NULL, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "turkle_batch" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "active" bool NOT NULL, "allotted_assignment_time" integer NOT NULL, "assignments_per_task" integer NOT NULL, "created_at" datetime NOT NULL, "filename" varchar(1024) NOT NULL, "name" varchar(1024) NOT NULL, "created_by_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" integer NOT NULL REFERENCES "turkle_project" ("id") DEFERRABLE INITIALLY DEFERRED, "custom_permissions" bool NOT NULL, "login_required" bool NOT NULL, "published" bool NOT NULL, "completed" bool NOT NULL);
INSERT INTO "turkle_batch" VALUES(1,1,24,1,'2026-12-25 17:12:07.712228','round1.csv','round1',2,1,0,1,1,0);
CREATE TABLE "turkle_project" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "active" bool NOT NULL, "assignments_per_task" integer NOT NULL, "created_at" datetime NOT NULL, "custom_permissions" bool NOT NULL, "filename" varchar(1024) NOT NULL, "html_template" text NOT NULL, "html_template_has_submit_button" bool NOT NULL, "login_required" bool NOT NULL, "name" varchar(1024) NOT NULL, "updated_at" datetime NOT NULL, "fieldnames" text NOT NULL, "created_by_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "updated_by_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "allotted_assignment_time" integer NOT NULL);
INSERT INTO "turkle_project" VALUES(1,1,1,'2026-12-25 17:12:03.651322',0,'sharp.html','<!--
  A Turkle template for the batches of `crowdlib next --format mturk`, with any number of slots.

  Turkle pastes a cell into the page as it is, so an id such as "x<y" would become markup. This page
  therefore takes only the column `encoded_ids`, which holds the row''s ids percent-encoded, between commas.
-->
<style>
  body { max-width: 40rem; margin: 0 auto; padding: 0.5rem; font: 1rem/1.4 system-ui, sans-serif; }
  h1 { margin: 0; font-size: 1.25rem; }
  fieldset { min-width: 0; margin: 1.5rem 0; padding: 0; border: 0; }
  legend { padding: 0 0 0.25rem; font-weight: 600; overflow-wrap: anywhere; white-space: pre-wrap; }
  img { display: block; width: 100%; max-height: 70vh; object-fit: contain; background: #eee; }
  .scale { display: flex; gap: 2px; margin-top: 0.5rem; }
  .scale label { flex: 1; padding: 0.4rem 0; border: 1px solid #888; border-radius: 4px; text-align: center; }
  .scale label:has(:checked) { background: #cfe5ff; border-color: #0a58ca; }
  .scale input { display: block; margin: 0 auto 0.2rem; }
  button { width: 100%; padding: 0.75rem; border: 0; border-radius: 4px; font: inherit; color: #fff; background: #0a58ca; }
</style>

<h1>How sharp is each photograph?</h1>
<p>Score each from 1 (poor) to 10 (excellent).</p>
<noscript>This page needs JavaScript.</noscript>

<div id="slots" data-ids="${encoded_ids}"></div>
<button type="submit" id="send" disabled>Send my scores</button>

<template id="slot">
  <fieldset>
    <legend></legend>
    <img alt="The photograph is missing. Please return this task, and tell the organizer.">
    <div class="scale">
      <label><input type="radio" value="1" required>1</label>
      <label><input type="radio" value="2" required>2</label>
      <label><input type="radio" value="3" required>3</label>
      <label><input type="radio" value="4" required>4</label>
      <label><input type="radio" value="5" required>5</label>
      <label><input type="radio" value="6" required>6</label>
      <label><input type="radio" value="7" required>7</label>
      <label><input type="radio" value="8" required>8</label>
      <label><input type="radio" value="9" required>9</label>
      <label><input type="radio" value="10" required>10</label>
    </div>
  </fieldset>
</template>

<script>
  const PHOTOS = "/photos/"; // a photograph''s address is this, and then its id
  const IS_PHOTO = /\.(avif|gif|jpe?g|png|svg|webp)$/i; // any other item is shown as its id alone

  function question(id, answerName) {
    const slot = document.getElementById("slot").content.cloneNode(true);
    slot.querySelector("legend").textContent = id;
    slot.querySelectorAll("input").forEach(button => button.name = answerName);
    const photo = slot.querySelector("img");
    if (IS_PHOTO.test(id)) {
      photo.onload = () => photo.alt = id;
      photo.src = PHOTOS + encodeURIComponent(id);
    } else {
      photo.remove();
    }
    return slot;
  }

  // Turkle exports only the fields that were sent, and each item''s column needs its score''s.
  function emptyAnswer(answerName) {
    return Object.assign(document.createElement("input"), { type: "hidden", name: answerName });
  }

  const slots = document.getElementById("slots");
  const ids = slots.dataset.ids.split(",").map(decodeURIComponent);
  ids.forEach((id, index) => {
    const answerName = ids.length === 1 ? "score" : "score" + (index + 1);
    slots.append(id ? question(id, answerName) : emptyAnswer(answerName));
  });
  document.getElementById("send").disabled = false; // until now, there was no score to require
</script>
',1,1,'Contest','2026-12-25 17:12:03.651369','{"encoded_ids": true}',2,2,24);
CREATE TABLE "turkle_task" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "completed" bool NOT NULL, "input_csv_fields" text NOT NULL, "batch_id" integer NOT NULL REFERENCES "turkle_batch" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "turkle_task" VALUES(1,1,'{"item1": "dunes.svg", "item2": "tower.svg", "encoded_ids": "dunes.svg,tower.svg"}',1);
INSERT INTO "turkle_task" VALUES(2,0,'{"item1": "tower.svg", "item2": "forest.svg", "encoded_ids": "tower.svg,forest.svg"}',1);
CREATE TABLE "turkle_taskassignment" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "answers" text NOT NULL, "completed" bool NOT NULL, "created_at" datetime NOT NULL, "expires_at" datetime NULL, "assigned_to_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "task_id" integer NOT NULL REFERENCES "turkle_task" ("id") DEFERRABLE INITIALLY DEFERRED, "updated_at" datetime NOT NULL);
INSERT INTO "turkle_taskassignment" VALUES(1,'{"score1": "9", "score2": "4"}',1,'2026-12-25 17:12:09.450993','2026-12-26 17:12:09.450038',3,1,'2026-12-25 17:12:10.123276');
CREATE UNIQUE INDEX "auth_group_permissions_group_id_permission_id_0cd325b0_uniq" ON "auth_group_permissions" ("group_id", "permission_id");
CREATE INDEX "auth_group_permissions_group_id_b120cbf9" ON "auth_group_permissions" ("group_id");
CREATE INDEX "auth_group_permissions_permission_id_84c5c92e" ON "auth_group_permissions" ("permission_id");
CREATE UNIQUE INDEX "auth_user_groups_user_id_group_id_94350c0c_uniq" ON "auth_user_groups" ("user_id", "group_id");
CREATE INDEX "auth_user_groups_user_id_6a12ed8b" ON "auth_user_groups" ("user_id");
CREATE INDEX "auth_user_groups_group_id_97559544" ON "auth_user_groups" ("group_id");
CREATE UNIQUE INDEX "auth_user_user_permissions_user_id_permission_id_14a6b632_uniq" ON "auth_user_user_permissions" ("user_id", "permission_id");
CREATE INDEX "auth_user_user_permissions_user_id_a95ead1b" ON "auth_user_user_permissions" ("user_id");
CREATE INDEX "auth_user_user_permissions_permission_id_1fbb5f2c" ON "auth_user_user_permissions" ("permission_id");
CREATE INDEX "django_admin_log_content_type_id_c4bce8eb" ON "django_admin_log" ("content_type_id");
CREATE INDEX "django_admin_log_user_id_c564eba6" ON "django_admin_log" ("user_id");
CREATE UNIQUE INDEX "django_content_type_app_label_model_76bd3d3b_uniq" ON "django_content_type" ("app_label", "model");
CREATE UNIQUE INDEX "auth_permission_content_type_id_codename_01ab375a_uniq" ON "auth_permission" ("content_type_id", "codename");
CREATE INDEX "auth_permission_content_type_id_2f476e4b" ON "auth_permission" ("content_type_id");
CREATE UNIQUE INDEX "guardian_userobjectpermission_user_id_permission_id_object_pk_b0b3d2fc_uniq" ON "guardian_userobjectpermission" ("user_id", "permission_id", "object_pk");
CREATE UNIQUE INDEX "guardian_groupobjectpermission_group_id_permission_id_object_pk_3f189f7c_uniq" ON "guardian_groupobjectpermission" ("group_id", "permission_id", "object_pk");
CREATE INDEX "guardian_groupobjectpermission_content_type_id_7ade36b8" ON "guardian_groupobjectpermission" ("content_type_id");
CREATE INDEX "guardian_groupobjectpermission_group_id_4bbbfb62" ON "guardian_groupobjectpermission" ("group_id");
CREATE INDEX "guardian_groupobjectpermission_permission_id_36572738" ON "guardian_groupobjectpermission" ("permission_id");
CREATE INDEX "guardian_userobjectpermission_content_type_id_2e892405" ON "guardian_userobjectpermission" ("content_type_id");
CREATE INDEX "guardian_userobjectpermission_permission_id_71807bfc" ON "guardian_userobjectpermission" ("permission_id");
CREATE INDEX "guardian_userobjectpermission_user_id_d5c1e964" ON "guardian_userobjectpermission" ("user_id");
CREATE INDEX "guardian_gr_content_ae6aec_idx" ON "guardian_groupobjectpermission" ("content_type_id", "object_pk");
CREATE INDEX "guardian_us_content_179ed2_idx" ON "guardian_userobjectpermission" ("content_type_id", "object_pk");
CREATE INDEX "django_session_expire_date_a5c62663" ON "django_session" ("expire_date");
CREATE INDEX "turkle_task_batch_id_a92ad0e8" ON "turkle_task" ("batch_id");
CREATE INDEX "turkle_batch_active_f8166528" ON "turkle_batch" ("active");
CREATE INDEX "turkle_batch_created_by_id_2029896c" ON "turkle_batch" ("created_by_id");
CREATE INDEX "turkle_batch_project_id_0882405c" ON "turkle_batch" ("project_id");
CREATE INDEX "turkle_batch_login_required_cd7c9da6" ON "turkle_batch" ("login_required");
CREATE INDEX "turkle_batch_published_1949334b" ON "turkle_batch" ("published");
CREATE INDEX "turkle_project_active_b3c8cb14" ON "turkle_project" ("active");
CREATE INDEX "turkle_project_assignments_per_task_9da8cca1" ON "turkle_project" ("assignments_per_task");
CREATE INDEX "turkle_project_login_required_291cf9a0" ON "turkle_project" ("login_required");
CREATE INDEX "turkle_project_created_by_id_63920363" ON "turkle_project" ("created_by_id");
CREATE INDEX "turkle_project_updated_by_id_41dd3906" ON "turkle_project" ("updated_by_id");
CREATE INDEX "turkle_taskassignment_completed_76496b92" ON "turkle_taskassignment" ("completed");
CREATE INDEX "turkle_taskassignment_assigned_to_id_8a05f134" ON "turkle_taskassignment" ("assigned_to_id");
CREATE INDEX "turkle_taskassignment_task_id_262fead0" ON "turkle_taskassignment" ("task_id");
CREATE INDEX "turkle_taskassignment_updated_at_53c6879c" ON "turkle_taskassignment" ("updated_at");
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('django_migrations',33);
INSERT INTO "sqlite_sequence" VALUES('django_admin_log',1);
INSERT INTO "sqlite_sequence" VALUES('django_content_type',14);
INSERT INTO "sqlite_sequence" VALUES('auth_permission',58);
INSERT INTO "sqlite_sequence" VALUES('auth_group',1);
INSERT INTO "sqlite_sequence" VALUES('auth_user',3);
INSERT INTO "sqlite_sequence" VALUES('turkle_batch',1);
INSERT INTO "sqlite_sequence" VALUES('turkle_project',1);
INSERT INTO "sqlite_sequence" VALUES('auth_group_permissions',8);
INSERT INTO "sqlite_sequence" VALUES('turkle_taskassignment',1);
INSERT INTO "sqlite_sequence" VALUES('turkle_task',2);
COMMIT;
